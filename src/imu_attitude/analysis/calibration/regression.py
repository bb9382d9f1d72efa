"""A robust least-squares fit with a prior, and its cross-validation.

The equations come in groups of one size: a group for each pose, or for each turn. The errors within a group
have one cause, so a group is weighted as a whole and left out as a whole.
"""

import dataclasses
from collections.abc import Callable

import numpy as np

from imu_attitude._types import Booleans, Floats

PLAIN_ITERATIONS, ITERATIONS = 5, 15  # Outliers are judged only once the fit is near.
OUTLIER = 3.0  # Standard deviations, past which a group counts for less and less.
LEAST_REDUNDANCY = 0.5  # Equations to spare. With fewer, the residuals say nothing about the noise.

# From the unknowns to the residuals (groups, size) and their Jacobian (groups, size, unknowns). Both are
# divided by the standard deviation that noise explains.
Model = Callable[[Floats], tuple[Floats, Floats]]


@dataclasses.dataclass(frozen=True)
class Regression:
    """The weighted equations `jacobian @ unknowns = observed`, linearised at the solution, and the prior."""

    jacobian: Floats
    observed: Floats
    prior_mean: Floats
    prior_covariance: Floats
    misfit: float = 1.0  # The usual residual, as a multiple of what noise explains. It is at least 1.

    @property
    def covariance(self) -> Floats:
        information = np.einsum('gki,gkj->ij', self.jacobian, self.jacobian)
        # This form allows a prior variance of zero.
        identity = np.eye(len(information))
        return np.linalg.solve(identity + self.prior_covariance @ information, self.prior_covariance)

    @property
    def stddev(self) -> Floats:
        return np.sqrt(np.diag(self.covariance))

    @property
    def values(self) -> Floats:
        gradient = np.einsum('gki,gk->i', self.jacobian, self.observed - self.jacobian @ self.prior_mean)
        return np.asarray(self.prior_mean + self.covariance @ gradient)

    def held_out(self) -> tuple[Floats, Floats]:
        """Each group's residuals under a fit to all the other groups, and the inverse of their covariance."""
        leverage = self.jacobian @ self.covariance @ self.jacobian.transpose(0, 2, 1)
        redundancy = np.eye(self.observed.shape[1]) - leverage
        residuals = self.observed - self.jacobian @ self.values
        return np.asarray(np.linalg.solve(redundancy, residuals[..., None])[..., 0]), redundancy

    def jackknife_stddev(self) -> Floats:
        """From how far each unknown moves when one group is left out. This needs no model of the noise."""
        moves = np.einsum('gki,gk->gi', self.jacobian, self.held_out()[0]) @ self.covariance
        return np.asarray(np.linalg.norm(moves, axis=0))

    def predicts_better_with(self, unknowns: slice | int) -> bool:
        """Whether the groups, left out one at a time, are likelier with these unknowns than without."""
        is_kept = np.ones(len(self.prior_mean), bool)
        is_kept[unknowns] = False
        return self._surprise() < self._only(is_kept)._surprise()

    def _only(self, is_kept: Booleans) -> 'Regression':
        """With the other unknowns fixed at zero."""
        covariance = self.prior_covariance * np.outer(is_kept, is_kept)
        return dataclasses.replace(self, prior_mean=self.prior_mean * is_kept, prior_covariance=covariance)

    def _surprise(self) -> float:
        """The log-likelihood of the held-out residuals, times -2 and without its constant."""
        residuals, redundancy = self.held_out()
        return float(_chi_squares(residuals, redundancy).sum() - np.linalg.slogdet(redundancy)[1].sum())


def regress(model: Model, prior_mean: Floats, prior_covariance: Floats) -> Regression:
    """Gauss-Newton from the prior's mean."""
    values, misfit, weights = prior_mean, 1.0, np.ones(1)
    for iteration in range(ITERATIONS):
        residuals, jacobian = model(values)
        observed = (jacobian @ values - residuals) * weights[:, None]
        fit = Regression(jacobian * weights[:, None, None], observed, prior_mean, prior_covariance, misfit)
        values = fit.values
        if iteration >= PLAIN_ITERATIONS:
            # A fit to few groups passes through them, so each is judged by the fit to the others.
            held_out, redundancy = fit.held_out()
            errors = np.sqrt(_chi_squares(held_out, redundancy) / observed.shape[1]) / weights
            misfit = _misfit(errors, np.trace(redundancy, axis1=1, axis2=2), observed.shape[1])
            weights = 1 / np.hypot(misfit, errors / OUTLIER)
    return fit


def _chi_squares(residuals: Floats, information: Floats) -> Floats:
    return np.asarray(np.maximum(np.einsum('gi,gij,gj->g', residuals, information, residuals), 0.0))


def _misfit(errors: Floats, redundancy: Floats, size: int) -> float:
    """A standard deviation from the median, in which a group counts as far as the others can check it."""
    if redundancy.sum() < LEAST_REDUNDANCY:
        return 1.0
    order = np.argsort(errors)
    median = errors[order[np.searchsorted(np.cumsum(redundancy[order]), redundancy.sum() / 2)]]
    # Wilson and Hilferty's median of the RMS of `size` standard normal errors.
    return max(1.0, float(median / (1 - 2 / (9 * size)) ** 1.5))
