"""Pictures of a run and of a calibration, by matplotlib."""
