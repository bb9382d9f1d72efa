"""ROS 1 and ROS 2 bags.

The rosbags library supplies message definitions and writes bags. Its readers refuse a file that was cut
off, keep a ROS 1 bag's whole index in memory and decode one message at a time, so the three containers are
walked here. The tests hold the results equal to that library's.
"""
