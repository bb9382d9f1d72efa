"""A declared setting as the ros2 tools show it."""

from rcl_interfaces.msg import FloatingPointRange, ParameterDescriptor

from imu_attitude.settings import Declaration


def describe(declaration: Declaration) -> ParameterDescriptor:
    descriptor = ParameterDescriptor(description=declaration.description, read_only=not declaration.live)
    if declaration.choices:
        descriptor.additional_constraints = f'One of {", ".join(declaration.choices)}.'
    elif declaration.limits:
        low, high = declaration.limits
        if isinstance(declaration.default, tuple):
            descriptor.additional_constraints = f'{len(declaration.default)} numbers, {low:g} to {high:g}.'
        else:
            descriptor.floating_point_range = [FloatingPointRange(from_value=low, to_value=high)]
    return descriptor
