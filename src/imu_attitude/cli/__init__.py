"""The `imu-attitude` command: one module a subcommand, and what they share."""
