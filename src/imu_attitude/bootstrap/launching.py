"""The exit code of `ros2 launch`, which by itself is 0 whatever becomes of the processes that it started."""

from typing import Any


def report_failure(event: Any, context: Any) -> bool:
    """Whether the process of a ProcessExited event failed. If so, `ros2 launch` will exit with code 1.

    launch has no action for that. It returns 1 after an exception, which also stops every other process,
    or after a call of its event loop's exception handler, which leaves that choice to the launch file.
    """
    if event.returncode == 0 or context.is_shutdown:  # Ctrl-C can end a process that is still starting.
        return False
    message = f'{event.process_name} failed, so the exit code of this launch will be 1.'
    context.asyncio_loop.call_exception_handler({'message': message})
    return True
