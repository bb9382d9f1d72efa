"""The default estimator. Start at `estimator.py`; docs/algorithm.md explains it."""
