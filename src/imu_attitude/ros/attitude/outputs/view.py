"""How to start RViz 2 so that it shows the node's markers the right way up."""

from collections.abc import Sequence
from pathlib import Path

import rclpy
from rclpy.exceptions import ParameterException
from rclpy.signals import SignalHandlerOptions

from imu_attitude.ros.attitude.default_name import default_name
from imu_attitude.settings import SettingError, Settings


def rviz_arguments(node_command: Sequence[str], config: Path) -> list[str]:
    """For the node that `node_command` starts. `config` is the folder with the views."""
    try:
        settings = _frames_of(node_command)
    except (RuntimeError, ParameterException, SettingError):  # The node refuses these too, and says why.
        settings = Settings()
    view = 'attitude_ned.rviz' if settings.world_frame == 'ned' else 'attitude.rviz'
    return ['-d', str(config / view), '-f', settings.fixed_frame]


def _frames_of(command: Sequence[str]) -> Settings:
    """Only rclpy knows which sections of which files apply, and it tells only a node of that name."""
    context, defaults = rclpy.Context(), Settings()
    rclpy.init(args=list(command), context=context, signal_handler_options=SignalHandlerOptions.NO)
    try:
        twin = rclpy.create_node(
            default_name(command), context=context, enable_rosout=False, start_parameter_services=False
        )
        try:
            names = ('fixed_frame', 'world_frame')
            given = {name: twin.declare_parameter(name, getattr(defaults, name)).value for name in names}
        finally:
            twin.destroy_node()
    finally:
        context.shutdown()
    return defaults.updated(given)
