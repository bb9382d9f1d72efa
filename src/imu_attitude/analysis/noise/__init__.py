"""An IMU's noise figures from a recording at rest: blocks, still stretches, curves, a model, figures."""
