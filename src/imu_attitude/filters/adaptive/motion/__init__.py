"""What the readings say of the motion: whether the sensor is still, cruising or manoeuvring."""
