"""Judges the data, and words the findings. It reads the pipeline, which does not know of it."""
