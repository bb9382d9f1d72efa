"""Tests of attitude_node."""
