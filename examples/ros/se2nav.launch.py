"""Starts se2nav from ROS 2's launch system: ros2 launch se2nav.launch.py args:="--nav2 site.se2nav"."""

import shlex

from launch import LaunchContext, LaunchDescription
from launch.actions import DeclareLaunchArgument, ExecuteProcess, OpaqueFunction

ARGUMENTS = {
    "command": ("se2nav", "the installed command, with its path if need be"),
    "args": ("", "a mesh or a map, and the flags that se2nav ros --help lists"),
    "namespace": ("", "the robot's namespace, which also holds its tf topics"),
    "use_sim_time": ("false", "whether time comes from /clock"),
}
# Saving a large map takes longer than launch waits by default.
SECONDS_TO_STOP = "30"


def start(context: LaunchContext) -> list[ExecuteProcess]:
    given = context.launch_configurations
    remappings = [f"__ns:=/{given['namespace'].strip('/')}", "/tf:=tf", "/tf_static:=tf_static"]
    ros_args = ["--ros-args", "-p", f"use_sim_time:={given['use_sim_time']}"]
    ros_args += [word for remapping in remappings for word in ("-r", remapping)]
    command = [*shlex.split(given["command"]), "ros", *shlex.split(given["args"]), *ros_args]
    return [ExecuteProcess(cmd=command, name="se2nav", output="screen", sigterm_timeout=SECONDS_TO_STOP)]


def generate_launch_description() -> LaunchDescription:
    declarations = [
        DeclareLaunchArgument(name, default_value=default, description=description)
        for name, (default, description) in ARGUMENTS.items()
    ]
    return LaunchDescription([*declarations, OpaqueFunction(function=start)])
