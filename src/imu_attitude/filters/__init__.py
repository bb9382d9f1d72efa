"""The estimators: clean samples in, estimates out."""
