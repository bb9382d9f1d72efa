"""Judgements that need a whole recording: errors against a reference, still periods, calibration."""
