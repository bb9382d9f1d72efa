"""The error-state Kalman filter: its algebra, its states, strapdown, process noise and priors."""
