"""The formats of `imu-attitude run`. Each is a promise: docs/recordings.md describes them."""
