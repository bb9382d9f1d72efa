"""Hard- and soft-iron calibration from a sweep: the fullest correction that the sweep determines."""

import dataclasses
from typing import Literal

import numpy as np

from imu_attitude import quaternion
from imu_attitude._types import Floats
from imu_attitude.analysis.ellipsoid import Fit, fit_round
from imu_attitude.analysis.summary import Summary

NO_SWEEP = np.radians(20)  # Less turning than this in all was not meant as a sweep.
FLAT = np.radians(10)  # RMS tilt within which a sweep is flat.
LEAST_CONDITIONING = 0.03  # A hemisphere of directions gives about this, and the whole sphere 0.36.
LEAST_CONDITIONING_OF_OFFSET = 0.1  # For the offset alone; a cap of 60 degrees gives about this.
LEAST_OF_CIRCLE = 0.75
WELL_TURNED = 0.6  # The share of the sensor's directions that have been up, in a sweep that should suffice.
LARGEST_MISFIT = 0.08  # Share of the field. As a heading error, this is 5 to 10 degrees.
LARGEST_STRETCH = 2.0  # Ratio of the longest axis to the shortest. More is no soft iron but a bad fit.
# Tesla. The Earth's field lies within these even for a magnetometer whose scale is off by half.
WEAKEST, WEAKEST_HORIZONTAL, STRONGEST = 10e-6, 3e-6, 200e-6
CIRCLE_SECTORS, SPHERE_PATCHES = 24, 48

_UNSTEADY = 'the field around the sensor changed during the sweep, or the magnetometer does not work'
HOW_TO_SWEEP = (
    'Away from steel and magnets, turn the sensor slowly through a full turn with each of its six faces up. '
    'On a ground robot, drive one full circle or more on level ground.'
)


class SweepError(ValueError):
    """The sweep does not determine a correction. The message says why, and how to move the sensor."""

    def __init__(self, cause: str) -> None:
        super().__init__(f'{cause}. {HOW_TO_SWEEP}')


@dataclasses.dataclass(frozen=True)
class IronCalibration:
    """The corrected field is `matrix @ (field - offset)`, in the unit of the recording."""

    kind: Literal['full', 'offset', 'horizontal']
    offset: Floats
    matrix: Floats
    radius: float  # The field's size; that of its horizontal part, for a flat sweep.
    misfit: float  # Share of the radius.
    coverage: float  # Share of the sphere's directions, or of the circle's.
    plane: Floats | None = None  # (2, 3) The horizontal axes of a flat sweep.
    undetermined: tuple[str, ...] = ()  # The parameters that stay as they were given.

    def apply(self, fields: Floats) -> Floats:
        return np.asarray((fields - self.offset) @ self.matrix.T)

    def remapped(self, matrix: Floats) -> 'IronCalibration':
        """With a matrix that also maps the axes, which has to be written whatever the sweep determined."""
        undetermined = tuple(name for name in self.undetermined if name != 'mag_soft_iron')
        return dataclasses.replace(self, matrix=matrix, undetermined=undetermined)

    def parameters(self) -> dict[str, object]:
        offsets = {
            f'mag_bias_{axis}': float(f'{value:.5g}') for axis, value in zip('xyz', self.offset, strict=True)
        }
        values = {**offsets, 'mag_soft_iron': (self.matrix.ravel().round(5) + 0.0).tolist()}
        return {name: value for name, value in values.items() if name not in self.undetermined}


def was_swept(summary: Summary) -> bool:
    turns = quaternion.angle_between(summary.field_orientations[:1], summary.field_orientations)
    return len(turns) > 0 and bool(turns.max() > NO_SWEEP)


def calibrate_iron(summary: Summary) -> IronCalibration:
    """Fit the recorded fields. What the sweep does not determine stays as the summary's settings have it."""
    if not was_swept(summary):
        raise SweepError('The sensor hardly turned, so the magnetometer cannot be calibrated')
    settings = summary.settings
    given = np.reshape(settings.mag_soft_iron, (3, 3))
    given = given / np.cbrt(abs(np.linalg.det(given)))
    fields = summary.fields @ given.T
    ups = quaternion.rotate_frame(summary.field_orientations, (0.0, 0.0, 1.0))
    if np.sqrt(np.sum(ups.var(axis=0))) < FLAT:
        _require_a_circle(summary.field_orientations)
        found = _calibrate_flat(fields, ups, summary.tesla_per_unit)
    else:
        found = _calibrate_whole(fields, ups, summary.tesla_per_unit)
    offset, matrix = np.linalg.solve(given, found.offset), found.matrix @ given
    # Sizes do not show a rotation, so the mapping of the axes stays as it was given.
    matrix = _axes(given) @ _axes(matrix).T @ matrix
    undetermined: tuple[str, ...] = ('mag_soft_iron',) if found.kind == 'offset' else ()
    if found.plane is not None:
        known = np.array([settings.mag_bias_x, settings.mag_bias_y, settings.mag_bias_z])
        offset, undetermined = _with_vertical_of(
            known, offset, np.linalg.solve(given, np.cross(*found.plane))
        )
    return dataclasses.replace(found, offset=offset, matrix=matrix, undetermined=undetermined)


def _axes(matrix: Floats) -> Floats:
    """The matrix without its stretch: the orthogonal factor of its polar decomposition."""
    left, _, right = np.linalg.svd(matrix)
    return np.asarray(left @ right)


def _with_vertical_of(known: Floats, offset: Floats, up: Floats) -> tuple[Floats, tuple[str, ...]]:
    """A flat sweep cannot see the offset's vertical part. Also name a parameter that holds only that."""
    up = up / np.linalg.norm(up)
    axis = int(np.argmax(np.abs(up)))
    if abs(up[axis]) < np.cos(FLAT):
        return offset + up * (up @ (known - offset)), ()
    return offset + up * (known - offset)[axis] / up[axis], (f'mag_bias_{"xyz"[axis]}',)


def _calibrate_whole(fields: Floats, ups: Floats, tesla_per_unit: float) -> IronCalibration:
    sphere, ellipsoid = fit_round(fields, stretch=False), fit_round(fields, stretch=True)
    if ellipsoid and ellipsoid.conditioning >= LEAST_CONDITIONING and _is_plausible(ellipsoid):
        fit = ellipsoid
    elif sphere and sphere.conditioning >= LEAST_CONDITIONING_OF_OFFSET:
        fit = sphere
    elif _sphere_coverage(ups) > WELL_TURNED:
        raise SweepError(f'The sensor turned enough, but the field does not trace a sphere: {_UNSTEADY}')
    else:
        covered = f'{_sphere_coverage(sphere.apply(fields)):.0%} of the' if sphere else 'too few'
        raise SweepError(f'The sweep covers {covered} directions, which does not determine the correction')
    _require_good(fit, WEAKEST, tesla_per_unit)
    coverage = _sphere_coverage(fit.apply(fields))
    return IronCalibration(
        'full' if fit is ellipsoid else 'offset', fit.offset, fit.matrix, fit.radius, fit.misfit, coverage
    )


def _calibrate_flat(fields: Floats, ups: Floats, tesla_per_unit: float) -> IronCalibration:
    up = ups.mean(axis=0) / np.linalg.norm(ups.mean(axis=0))
    plane = quaternion.to_matrix(quaternion.shortest_arc(up * np.sign(up[2] or 1), (0.0, 0.0, 1.0)))[:2]
    points, fit = _fit_without_wobble(fields @ plane.T, ups @ plane.T)
    coverage = _circle_coverage(fit.apply(points)) if fit else 0.0
    if not fit or coverage < LEAST_OF_CIRCLE or not _is_plausible(fit):
        raise SweepError('The sweep is flat, and the field does not trace a circle as the sensor turns')
    _require_good(fit, WEAKEST_HORIZONTAL, tesla_per_unit)
    offset, matrix = plane.T @ fit.offset, plane.T @ fit.matrix @ plane + np.outer(up, up)
    return IronCalibration('horizontal', offset, matrix, fit.radius, fit.misfit, coverage, plane)


def _require_a_circle(orientations: Floats) -> None:
    turns = quaternion.multiply(orientations, quaternion.conjugate(orientations[0]))
    turned = _circle_coverage(quaternion.rotate_vector(turns, (1.0, 0.0, 0.0)))
    if turned < LEAST_OF_CIRCLE:
        raise SweepError(f'The sweep is flat and covers {turned:.0%} of a circle, too little for a fit')


def _fit_without_wobble(points: Floats, leans: Floats) -> tuple[Floats, Fit | None]:
    """Each lean tips some of the vertical field into the plane. Find how much, and fit what is left."""
    fit = fit_round(points, stretch=True)
    for _ in range(3):
        if not fit:
            break
        mapped = fit.apply(points)
        lengths = np.maximum(np.linalg.norm(mapped, axis=1), 1e-30)
        outward = np.sum(mapped * (leans @ fit.matrix), axis=1) / lengths
        # The constant is a lean of 0.3 degrees: a sweep with less has no wobble to learn from.
        vertical = np.mean(outward * (lengths - fit.radius)) / (np.mean(outward**2) + 3e-5)
        points = points - vertical * leans
        fit = fit_round(points, stretch=True)
    return points, fit


def _is_plausible(fit: Fit) -> bool:
    return bool(np.linalg.cond(fit.matrix) < LARGEST_STRETCH)


def _require_good(fit: Fit, weakest: float, tesla_per_unit: float) -> None:
    if fit.misfit > LARGEST_MISFIT:
        raise SweepError(f'The corrected field would still vary by {fit.misfit:.0%}: {_UNSTEADY}')
    if tesla_per_unit == 1.0 and not weakest < fit.radius < STRONGEST:
        raise SweepError(f"The fitted field is {fit.radius * 1e6:.3g} microtesla, which is not the Earth's")


def _circle_coverage(points: Floats) -> float:
    sectors = np.floor(np.arctan2(points[:, 1], points[:, 0]) / (2 * np.pi) * CIRCLE_SECTORS) % CIRCLE_SECTORS
    return len(np.unique(sectors)) / CIRCLE_SECTORS


def _sphere_coverage(points: Floats) -> float:
    """The share of patches of equal area, laid along a Fibonacci spiral, that hold a point."""
    index = np.arange(SPHERE_PATCHES)
    z, longitude = 1 - (2 * index + 1) / SPHERE_PATCHES, index * np.pi * (3 - np.sqrt(5))
    centres = np.c_[np.sqrt(1 - z**2) * np.cos(longitude), np.sqrt(1 - z**2) * np.sin(longitude), z]
    return len(np.unique(np.argmax(points @ centres.T, axis=1))) / SPHERE_PATCHES
