"""The measurements of the main filter, one source to a file. `source.py` has their shape."""
