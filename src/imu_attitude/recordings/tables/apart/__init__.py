"""Sensors that each have their own times: in a file each, or in the rows of one table that name them."""
