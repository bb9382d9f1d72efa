"""From the filter's state to what is published: slewing, and the covariance."""
