"""A simulation that stops is not a driver's fault. test_play.py has the end of a replay."""

from rosgraph_msgs.msg import Clock

from .rig import imu


def test_a_simulation_that_pauses_loses_its_imu_and_ends(attitude):
    rig = attitude(use_sim_time=True)
    ticks = rig.publisher(Clock, '/clock')

    def tick(ahead=0.0):
        ticks.publish(Clock(clock=imu(rig.stream_time + ahead).header.stamp))

    with rig.every(0.01, tick):  # As in Gazebo, the clock is published during the pause too.
        with rig.streaming():
            rig.collect(0, 20)
        paused = rig.status(lambda values: 'finding: source_paused' in values)
    assert paused['message'].startswith('The simulation is paused.')
    assert 'has stopped' not in rig.process.output

    tick(ahead=5.0)
    assert 'check that driver' in rig.status(lambda values: 'finding: stopped_idle' in values)['message']

    with rig.every(0.01, tick), rig.streaming():
        rig.collect(len(rig.outputs), 20)
    for publisher in (ticks, rig.input):
        rig.graph.node.destroy_publisher(publisher)
    assert 'INFO' in rig.wait_for_log('The simulation has ended.')
