"""The adaptive estimator. docs/algorithm.md explains it, and `estimator.py` is the place to start reading."""
