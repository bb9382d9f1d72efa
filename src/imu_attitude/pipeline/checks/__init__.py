"""Puts what the pipeline's parts have seen into words: one module for each kind of input."""
