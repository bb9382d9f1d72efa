"""Each aid against the IMU over a few seconds, apart from the filter that the aid has been teaching."""
