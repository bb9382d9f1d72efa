"""The static tree, and which transform may carry the orientation. The node and the bag writer share it."""
