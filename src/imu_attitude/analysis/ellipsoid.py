"""Fits the offset and the symmetric matrix that put points on a sphere, or in the plane on a circle."""

import dataclasses
import itertools

import numpy as np

from imu_attitude._types import Floats

CELLS_ACROSS = 24  # Points are averaged in cells, so that a pose held for long counts no more than another.
ITERATIONS = 25
OUTLIER = 3.0  # A cell whose misfit is this many times the typical one counts for less and less.


@dataclasses.dataclass(frozen=True)
class Fit:
    """`matrix @ (point - offset)` has length `radius`. The matrix has determinant 1."""

    offset: Floats
    matrix: Floats
    radius: float
    misfit: float  # The typical error in a point's length, as a share of the radius.
    # How well the directions pin down the worst-known combination of the unknowns: 0 is not at all.
    conditioning: float

    def apply(self, points: Floats) -> Floats:
        return np.asarray((points - self.offset) @ self.matrix.T)


def fit_round(points: Floats, *, stretch: bool) -> Fit | None:
    """Fit (N, 2) or (N, 3) points. Without `stretch`, the matrix is the identity. None if no fit exists."""
    dimensions = points.shape[1]
    cells = _cell_means(points)
    basis = _symmetric_basis(dimensions) if stretch else np.eye(dimensions)[None]
    if len(cells) < 2 * (dimensions + len(basis)):
        return None
    offset, radius = _algebraic_sphere(cells)
    matrix = np.eye(dimensions) / radius
    # Gauss-Newton on the lengths, which is unbiased where the algebraic fit is not.
    for _ in range(ITERATIONS):
        mapped = (cells - offset) @ matrix
        lengths = np.maximum(np.linalg.norm(mapped, axis=1), 1e-9)
        directions, errors = mapped / lengths[:, None], lengths - 1
        stretching = np.einsum('ni,kij,nj->nk', directions, basis, (cells - offset) / radius)
        jacobian = np.hstack([-directions @ matrix * radius, stretching])
        weights = 1 / np.sqrt(1 + (errors / (OUTLIER * _typical(errors) + 1e-9)) ** 2)
        step = np.linalg.lstsq(jacobian * weights[:, None], -errors * weights, rcond=1e-6)[0]
        offset = offset + step[:dimensions] * radius
        matrix = matrix + np.tensordot(step[dimensions:], basis, 1) / radius
    if not np.linalg.eigvalsh(matrix).min() > 0:
        return None
    size = float(np.linalg.det(matrix) ** (-1 / dimensions))
    misfit = _typical(np.linalg.norm((points - offset) @ matrix, axis=1) - 1)
    shape = np.hstack([directions, np.einsum('ni,kij,nj->nk', directions, basis, directions)])
    conditioning = float(np.sqrt(max(0.0, np.linalg.eigvalsh(shape.T @ shape / len(shape)).min())))
    return Fit(offset, matrix * size, size, max(misfit, _typical(errors)), conditioning)


def _typical(errors: Floats) -> float:
    """A standard deviation that a minority of wild values does not move."""
    return float(1.4826 * np.median(np.abs(errors)))


def _cell_means(points: Floats) -> Floats:
    low, high = np.percentile(points, [0.5, 99.5], axis=0)
    extent = float(np.max(high - low))
    if extent == 0:
        return points[:1]
    points = points[np.all(np.abs(points - (low + high) / 2) < extent, axis=1)]  # Spikes lie far outside.
    keys = np.floor((points - low) * (CELLS_ACROSS / extent)) @ (8.0 * CELLS_ACROSS) ** np.arange(len(low))
    _, cell, counts = np.unique(keys, return_inverse=True, return_counts=True)
    return np.asarray(np.stack([np.bincount(cell, column) for column in points.T], axis=1) / counts[:, None])


def _algebraic_sphere(points: Floats) -> tuple[Floats, float]:
    middle, scale = points.mean(axis=0), points.std(axis=0).max()
    unit = (points - middle) / scale
    solution = np.linalg.lstsq(np.c_[2 * unit, np.ones(len(unit))], np.sum(unit**2, axis=1), rcond=1e-6)[0]
    centre = middle + scale * solution[:-1]
    return centre, float(np.linalg.norm(points - centre, axis=1).mean())


def _symmetric_basis(dimensions: int) -> Floats:
    axes = np.eye(dimensions)
    pairs = itertools.combinations_with_replacement(range(dimensions), 2)
    basis = np.array([np.outer(axes[i], axes[j]) + np.outer(axes[j], axes[i]) for i, j in pairs])
    return np.asarray(basis / np.linalg.norm(basis, axis=(1, 2), keepdims=True))
