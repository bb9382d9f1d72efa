"""Smooths what the adaptive filter has left in its journal. `smoother.py` is the way in."""
