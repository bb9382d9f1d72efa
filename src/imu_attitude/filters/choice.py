"""Which estimator the settings ask for."""

from imu_attitude.filters.adaptive.estimator import AdaptiveEstimator
from imu_attitude.filters.adaptive.parameters import LIVE
from imu_attitude.filters.classic import ClassicEstimator
from imu_attitude.filters.estimator import Estimator
from imu_attitude.filters.stateless import StatelessEstimator
from imu_attitude.settings import Settings


def make_estimator(settings: Settings) -> Estimator:
    if settings.stateless:
        return StatelessEstimator(settings)
    return ClassicEstimator(settings) if settings.filter == 'classic' else AdaptiveEstimator(settings, LIVE)
