"""The turn about up to the published frame: by the compass, a true heading or the gyro."""
