"""Smooths what the adaptive filter has done over a whole recording. `smoother.py` is the way in."""
