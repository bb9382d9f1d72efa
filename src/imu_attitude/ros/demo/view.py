"""The demo on the screen: a live table in a terminal, and a line a second anywhere else."""

import math
import time

import numpy as np
from rich.bar import Bar
from rich.console import Console, Group
from rich.live import Live
from rich.table import Table
from rich.text import Text

from imu_attitude import quaternion
from imu_attitude._text import printable
from imu_attitude.ros.demo.monitor import Monitor
from imu_attitude.ros.demo.sources import Source

_ANGLES = (('roll', 'red'), ('pitch', 'green'), ('yaw', 'blue'))  # RViz's colours for x, y and z.
_LINE_PERIOD = 1.0  # s between lines, where they cannot be redrawn.
_BAR_WIDTH = 36  # Characters, from -180° to 180°.


class View:
    def __init__(self, monitor: Monitor, source: Source) -> None:
        self._monitor = monitor
        self._source = source
        self._console = Console()
        self._live = Live(console=self._console, auto_refresh=False) if self._console.is_interactive else None
        self._last_line = -math.inf

    def __enter__(self) -> 'View':
        print(f'Starting attitude_node on {printable(self._source.title)}, in a ROS graph of its own.')
        if self._live:
            self._live.start()
        return self

    def __exit__(self, *_: object) -> None:
        if self._live:
            self._live.stop()

    def log(self, line: str) -> None:
        self._console.print(Text(printable(line), style='dim'), soft_wrap=True)

    def draw(self) -> None:
        monitor = self._monitor
        if monitor.estimate is None:
            return
        ours = np.degrees(quaternion.to_roll_pitch_yaw(monitor.estimate)).tolist()
        theirs = []
        if monitor.reference is not None:
            theirs = np.degrees(quaternion.to_roll_pitch_yaw(monitor.reference)).tolist()
            theirs = theirs if self._source.shares_heading else theirs[:2]
        if self._live:
            self._live.update(Group(Text(), self._table(ours, theirs), Text(self._progress())), refresh=True)
        elif time.monotonic() - self._last_line >= _LINE_PERIOD:
            self._last_line = time.monotonic()
            angles = '  '.join(
                f'{name} {angle:7.2f}°' for (name, _), angle in zip(_ANGLES, ours, strict=True)
            )
            print(f'{angles}  {self._progress()}', flush=True)

    def summary(self, finished: bool) -> str:
        monitor, name, sent = self._monitor, self._source.reference_name, self._source.count
        counts = f'{monitor.outputs:,} outputs and {monitor.transforms:,} transforms'
        lines = [f'{sent:,} IMU messages gave {counts}.' if finished else f'Stopped after {counts}.']
        if finished and monitor.outputs < sent:
            lines.append(f'{sent - monitor.outputs:,} were lost. Try a lower --rate, or a less busy machine.')
        if monitor.tilt.count:
            note = ' (whose world has z the other way up)' if monitor.flipped else ''
            lines.append(f'Tilt against {name}{note}: {monitor.tilt}.')
        elif monitor.outputs:
            lines.append('The input has no orientation of its own to compare with.')
        if monitor.total.count:
            lines.append(f'Tilt and heading together: {monitor.total}.')
        return '\n'.join(['', *lines])

    def _progress(self) -> str:
        monitor = self._monitor
        count = f'{monitor.outputs:,} of {self._source.count:,} messages'
        return f'{count}, tilt error {monitor.tilt}' if monitor.tilt.count else count

    def _table(self, ours: list[float], theirs: list[float]) -> Table:
        table = Table('', box=None, pad_edge=False)
        table.add_column('node', justify='right', width=8)
        table.add_column(f'{"-180°":<{_BAR_WIDTH // 2}}0{"180°":>{_BAR_WIDTH // 2 - 1}}', no_wrap=True)
        for heading in ('reference', 'error') if theirs else ():
            table.add_column(heading, justify='right', width=9)
        for index, ((name, colour), angle) in enumerate(zip(_ANGLES, ours, strict=True)):
            bar = Bar(360, 180 + min(angle, 0), 180 + max(angle, 0), width=_BAR_WIDTH, color=colour)
            compared = []
            if index < len(theirs):
                compared = [f'{theirs[index]:.2f}°', f'{math.remainder(angle - theirs[index], 360):+.2f}°']
            table.add_row(name, f'{angle:.2f}°', bar, *compared)
        return table
