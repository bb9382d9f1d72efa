# From imu-attitude calibrate.
/**:
  ros__parameters:
    gyro_bias: [0.005051, -0.002989, 0.003627]
    mag_bias_x: 2.4992e-05
    mag_bias_y: -1.2002e-05
    mag_bias_z: 7.997e-06
    mag_soft_iron: [0.88144, -0.05825, 2.0e-05, -0.05825, 1.12698, 0.00025, 2.0e-05, 0.00025, 1.01013]
