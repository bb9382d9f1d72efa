"""Bags and CSV files as streams of samples. The node never imports this package."""

from imu_attitude.recordings.messages import Event, Segment, StaticTransform, sample_times
from imu_attitude.recordings.opening import open_recording
from imu_attitude.recordings.recording import Recording, RecordingError, Selection

__all__ = [
    'Event',
    'Recording',
    'RecordingError',
    'Segment',
    'Selection',
    'StaticTransform',
    'open_recording',
    'sample_times',
]
