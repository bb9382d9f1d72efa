"""The settings as ROS parameters, and QoS overrides."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, Literal

from rcl_interfaces.msg import ParameterDescriptor, SetParametersResult
from rclpy.node import Node
from rclpy.parameter import Parameter
from rclpy.publisher import Publisher
from rclpy.qos import DurabilityPolicy, HistoryPolicy, QoSProfile, ReliabilityPolicy

from imu_attitude.parameter_values import chosen_gains, with_numbers
from imu_attitude.ros.descriptors import describe
from imu_attitude.settings import (
    DECLARATIONS,
    UNUSED_GAINS,
    Declaration,
    SettingError,
    Settings,
    Value,
    describe_unknown,
    describe_unused_gains,
)

OUTPUT_DEPTH = 1000  # Messages kept for a reliable subscriber that has not acknowledged them: a burst.
_RCLPY_OWN = ('use_sim_time', 'start_type_description_service')
_SIM_TIME = Declaration(False, 'Follow /clock.')
_QOS_CHOICES = {
    'reliability': (ReliabilityPolicy, ('reliable', 'best_effort', 'system_default')),
    'durability': (DurabilityPolicy, ('volatile', 'transient_local', 'system_default')),
    'history': (HistoryPolicy, ('keep_last', 'keep_all', 'system_default')),
}
# An input's reliability unless the user fixes it. It needs a name, or a dump of the parameters would fix it.
_BOTH = 'both'
_INPUT_RELIABILITY = Declaration(_BOTH, '', choices=(_BOTH, *_QOS_CHOICES['reliability'][1]))
_MAX_DEPTH = 1_000_000  # Messages. Far past any use, and within the 32 bits that DDS has for it.


class SettingsNode(Node):
    """A node whose parameters are the settings. A bad value at the start raises SettingError."""

    def __init__(self, name: str) -> None:
        # Declaring all that was given, then taking it back, is the public way to learn of unknown names.
        super().__init__(name, automatically_declare_parameters_from_overrides=True)
        given = self.get_parameters_by_prefix('')
        self._given = {name: given[name].value for name in given if name not in _RCLPY_OWN}
        for given_name in self._given:
            self.undeclare_parameter(given_name)
        self.sim_time = bool(_SIM_TIME.convert('use_sim_time', given['use_sim_time'].value))

        given_settings = _settings_among(self._given)
        self.settings = Settings().updated(given_settings)
        self.was_given_settings = bool(given_settings)
        self.on_settings: Callable[[Settings], None] = lambda _settings: None
        self._declare_settings()
        self._mention_gains(chosen_gains(self._given))
        self.add_on_set_parameters_callback(self._apply)

    def declare_parameters(
        self, namespace: str, parameters: Sequence[Any], *args: Any, **options: Any
    ) -> Any:
        """A value given as [] has no type, which rclpy refuses without naming it. It becomes empty text."""
        typed = [(item[0], '', *item[2:]) if item[1:2] == (None,) else item for item in parameters]
        return super().declare_parameters(namespace, typed, *args, **options)

    def qos(self, topic: str, role: Literal['publisher', 'subscription'], default: QoSProfile) -> QoSProfile:
        """`default` with the user's overrides, whose parameters this declares as rclcpp names them."""
        prefix = self._qos_prefix(topic, role)
        policies: dict[str, Any] = {}
        for policy, (kind, choices) in _QOS_CHOICES.items():
            usual = getattr(default, policy).name.lower()
            adapts = (role, policy) == ('subscription', 'reliability')
            declaration = _INPUT_RELIABILITY if adapts else Declaration(usual, '', choices=choices)
            choice = self._declare_qos(prefix + policy, declaration, str)
            policies[policy] = kind[(usual if choice == _BOTH else choice).upper()]
        depth = Declaration(float(default.depth), '', limits=(1, _MAX_DEPTH))
        return QoSProfile(depth=self._declare_qos(prefix + 'depth', depth, int), **policies)

    def create_output(self, message_type: type, topic: str) -> Publisher:
        """A reliable publisher whose QoS the user may override."""
        qos = self.qos(topic, 'publisher', QoSProfile(depth=OUTPUT_DEPTH))
        return self.create_publisher(message_type, topic, qos)

    def topic_setting(self, name: str) -> str:
        """The value of a setting that names a topic, or SettingError."""
        topic = str(getattr(self.settings, name))
        try:
            self.resolve_topic_name(topic)
        except (RuntimeError, ValueError) as error:
            raise SettingError(f'{name} must be a topic name such as /odom, not {topic!r}') from error
        return topic

    def fixes_reliability(self, topic: str) -> bool:
        """Whether the user chose the reliability of the subscription to `topic`."""
        name = self._qos_prefix(topic, 'subscription') + 'reliability'
        return _INPUT_RELIABILITY.convert(name, self._given.get(name, _BOTH)) != _BOTH

    def warn_of_unknown_parameters(self) -> None:
        """Call once every topic exists, and with it every QoS parameter."""
        declared = self.get_parameters_by_prefix('')
        for name in self._given:
            if name not in declared:
                self.get_logger().warning(f'Ignoring {describe_unknown(name, declared)}')

    def set_parameters_atomically(self, parameter_list: Sequence[Parameter]) -> SetParametersResult:
        """Comes before rclpy's own checks, which take no integer for a double and do not name the fault."""
        try:
            converted = [self._converted(parameter) for parameter in parameter_list]
        except SettingError as error:
            return self._refuse(error)
        # rclpy refuses a read-only parameter even its own value, which is what loading a dump gives it.
        if changes := [parameter for parameter in converted if not self._holds(parameter)]:
            return super().set_parameters_atomically(changes)
        return SetParametersResult(successful=True)

    def _holds(self, parameter: Parameter) -> bool:
        return bool(
            self.get_parameter(parameter.name).get_parameter_value() == parameter.get_parameter_value()
        )

    def _converted(self, parameter: Parameter) -> Parameter:
        name = parameter.name
        if not self.has_parameter(name):
            raise SettingError(describe_unknown(name, self.get_parameters_by_prefix('')))
        if name not in DECLARATIONS:
            return parameter
        changed = self.settings.changed_live(_settings_among({name: parameter.value}))
        return Parameter(name, value=_ros_value(getattr(changed, name)))

    def _apply(self, parameters: Sequence[Parameter]) -> SetParametersResult:
        changes = {item.name: item.value for item in parameters if item.name in DECLARATIONS}
        try:
            self.settings = self.settings.updated(changes)
        except SettingError as error:
            return self._refuse(error)
        self._mention_gains([parameter.name for parameter in parameters])
        for parameter in parameters:
            if parameter.name == 'use_sim_time':
                self.sim_time = parameter.value
        if changes:
            self.on_settings(self.settings)
        return SetParametersResult(successful=True)

    def _refuse(self, error: SettingError) -> SetParametersResult:
        self.get_logger().warning(f'Refused: {error}')
        return SetParametersResult(successful=False, reason=str(error))

    def _mention_gains(self, names: Sequence[str]) -> None:
        if text := describe_unused_gains(names, self.settings):
            self.get_logger().info(text)

    def _declare_settings(self) -> None:
        for name, declaration in DECLARATIONS.items():
            value = _ros_value(getattr(self.settings, name))
            self.declare_parameter(name, value, describe(declaration), ignore_override=True)
        for name in UNUSED_GAINS:
            descriptor = ParameterDescriptor(
                description='A gain of imu_tools: accepted and not used.', dynamic_typing=True
            )
            self.declare_parameter(name, False if name.startswith('do_') else 0.0, descriptor)

    def _declare_qos(self, name: str, declaration: Declaration, kind: Callable[[Any], Any]) -> Any:
        value = kind(declaration.convert(name, self._given.get(name, declaration.default)))
        if not self.has_parameter(name):  # Two of our topics may be remapped to one name.
            descriptor = ParameterDescriptor(description='A QoS policy of this topic.', read_only=True)
            self.declare_parameter(name, value, descriptor, ignore_override=True)
        return value

    def _qos_prefix(self, topic: str, role: str) -> str:
        return f'qos_overrides.{self.resolve_topic_name(topic)}.{role}.'


def _settings_among(values: Mapping[str, object]) -> dict[str, object]:
    return {name: with_numbers(DECLARATIONS[name], values[name]) for name in values if name in DECLARATIONS}


def _ros_value(value: Value) -> object:
    return list(value) if isinstance(value, tuple) else value
