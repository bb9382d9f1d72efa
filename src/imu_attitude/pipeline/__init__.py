"""The one path from raw samples to estimates, shared by the node, the command line and the API."""
