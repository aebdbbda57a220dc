"""Carries messages between ROS and se2nav, which starts it with a socket as descriptor 3. It decides nothing.

A frame is two 32-bit lengths, JSON, and a payload of raw bytes. bridge.ts is the other end, and lists the frames.
"""

from __future__ import annotations

import importlib
import io
import itertools
import json
import os
import socket
import struct
import sys
import threading
import time
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Any, Callable

Json = Any
LENGTHS = struct.Struct("<II")
SOCKET = socket.socket(fileno=3)
SOCKET.setblocking(True)
SENDING = threading.Lock()
QUESTION_IDS = itertools.count()
ANSWER_TAKERS: dict[int, Callable[[tuple[Json, bytes]], None]] = {}


def send(header: Json, payload: bytes = b"") -> None:
    text = json.dumps(header).encode()
    with SENDING:
        SOCKET.sendall(LENGTHS.pack(len(text), len(payload)) + text + payload)


def ask(name: str, request: Any, take_answer: Callable[[tuple[Json, bytes]], None]) -> None:
    question = next(QUESTION_IDS)
    ANSWER_TAKERS[question] = take_answer
    send({"op": "request", "id": question, "name": name, "fields": fields_of(request)})


def class_of(package: str, kind: str, name: str) -> Any:
    return getattr(importlib.import_module(f"{package}.{kind}"), name)


def fields_of(value: Any) -> Json:
    if isinstance(value, float):
        return value if value - value == 0 else None
    if isinstance(value, (str, int)):
        return value
    if hasattr(value, "get_fields_and_field_types"):
        return {name: fields_of(getattr(value, name)) for name in value.get_fields_and_field_types()}
    if hasattr(value, "__slots__"):
        return {name: fields_of(getattr(value, name)) for name in value.__slots__}
    return [fields_of(item) for item in value]


def fill(message: Any, fields: Json, decode: Callable[[Any], Any]) -> Any:
    """Sets the fields that this version of the message has. One that is null takes the payload."""
    for name, value in fields.items():
        if hasattr(message, name):
            blank = getattr(message, name)
            if isinstance(value, dict):
                fill(blank, value, decode)
            else:
                setattr(message, name, decode(type(blank)) if value is None else value)
    return message


class Ros1:
    def __init__(self, name: str) -> None:
        self.rospy: Any = importlib.import_module("rospy")
        self.rospy.init_node(name, disable_signals=True)
        self.master = self.rospy.get_master()
        self.publishers: dict[str, Any] = {}

    def describe(self) -> Json:
        is_simulated = self.rospy.get_param("/use_sim_time", False)
        return {"version": 1, "name": self.rospy.get_name(), "isSimulated": is_simulated}

    def is_registered(self) -> Json:
        return self.master.lookupNode(self.rospy.get_name())[0] == 1

    def resolve(self, topic: str) -> Json:
        return self.rospy.resolve_name(topic)

    def topics(self) -> Json:
        return [{"topic": topic, "type": kind} for topic, kind in self.rospy.get_published_topics()]

    def subscribers(self, topic: str) -> Json:
        return [str(connection.id) for connection in self.publishers[topic].impl.connections]

    def subscribe(self, topic: str, kind: str, qos: Json) -> None:
        def forward(message: Any) -> None:
            payload = io.BytesIO()
            message.serialize(payload)
            send({"op": "message", "topic": topic}, payload.getvalue())

        self.rospy.Subscriber(topic, self.rospy.AnyMsg, forward, None, qos["depth"], 1 << 24, tcp_nodelay=True)

    def advertise(self, topic: str, kind: str, qos: Json) -> None:
        members = {"serialize": lambda message, buffer: buffer.write(message.raw), "_has_header": False}
        raw_class = type("Raw", (class_of(*kind.split("/")),), members)
        self.publishers[topic] = self.rospy.Publisher(
            topic, raw_class, latch=qos["isLatched"], queue_size=qos["depth"], tcp_nodelay=True
        )

    def publish(self, topic: str, payload: bytes) -> None:
        message = self.publishers[topic].data_class()
        message.raw = payload
        self.publishers[topic].publish(message)

    def serve(self, name: str, kind: str) -> None:
        service = class_of(*kind.split("/"))

        def respond(request: Any) -> Any:
            answered: Future[tuple[Json, bytes]] = Future()
            ask(name, request, answered.set_result)
            answer, payload = answered.result()
            return fill(service._response_class(), answer["fields"], lambda kind: kind().deserialize(payload))

        self.rospy.Service(name, service, respond)

    def spin(self) -> None:
        self.rospy.spin()

    def close(self) -> None:
        self.rospy.signal_shutdown("se2nav has ended")


class Ros2:
    def __init__(self, name: str) -> None:
        self.rclpy: Any = importlib.import_module("rclpy")
        for module in ("action", "callback_groups", "executors", "qos", "serialization"):
            importlib.import_module(f"rclpy.{module}")
        self.rclpy.init()
        self.node = self.rclpy.create_node(name)
        self.executor = self.rclpy.executors.SingleThreadedExecutor()
        self.executor.add_node(self.node)
        self.group = self.rclpy.callback_groups.ReentrantCallbackGroup()
        self.publishers: dict[str, Any] = {}

    def describe(self) -> Json:
        is_simulated = self.node.get_parameter("use_sim_time").value
        return {"version": 2, "name": self.node.get_fully_qualified_name(), "isSimulated": is_simulated}

    def resolve(self, topic: str) -> Json:
        return self.node.resolve_topic_name(topic)

    def topics(self) -> Json:
        reliable = self.rclpy.qos.ReliabilityPolicy.RELIABLE
        return [
            {"topic": topic, "type": info.topic_type, "isReliable": info.qos_profile.reliability == reliable}
            for topic, _ in self.node.get_topic_names_and_types()
            for info in self.node.get_publishers_info_by_topic(topic)
        ]

    def subscribers(self, topic: str) -> Json:
        return [str(list(info.endpoint_gid)) for info in self.node.get_subscriptions_info_by_topic(topic)]

    def profile(self, qos: Json) -> Any:
        policies = self.rclpy.qos
        reliability, durability = policies.ReliabilityPolicy, policies.DurabilityPolicy
        return policies.QoSProfile(
            depth=qos["depth"],
            reliability=reliability.RELIABLE if qos["isReliable"] else reliability.BEST_EFFORT,
            durability=durability.TRANSIENT_LOCAL if qos["isLatched"] else durability.VOLATILE,
        )

    def subscribe(self, topic: str, kind: str, qos: Json) -> None:
        def forward(payload: bytes) -> None:
            send({"op": "message", "topic": topic}, payload)

        self.node.create_subscription(class_of(*kind.split("/")), topic, forward, self.profile(qos), raw=True)

    def advertise(self, topic: str, kind: str, qos: Json) -> None:
        self.publishers[topic] = self.node.create_publisher(class_of(*kind.split("/")), topic, self.profile(qos))

    def publish(self, topic: str, payload: bytes) -> None:
        self.publishers[topic].publish(payload)

    async def answer_to(self, name: str, request: Any, response: Any) -> tuple[bool, Any]:
        answered = self.rclpy.task.Future()

        def take_answer(answer: tuple[Json, bytes]) -> None:
            answered.set_result(answer)
            self.executor.wake()

        ask(name, request, take_answer)
        answer, payload = await answered
        deserialize = self.rclpy.serialization.deserialize_message
        return answer.get("isAborted", False), fill(response, answer["fields"], lambda kind: deserialize(payload, kind))

    def serve(self, name: str, kind: str) -> None:
        interface = class_of(*kind.split("/"))

        async def respond(request: Any, response: Any) -> Any:
            return (await self.answer_to(name, request, response))[1]

        async def execute(goal: Any) -> Any:
            is_aborted, result = await self.answer_to(name, goal.request, interface.Result())
            (goal.abort if is_aborted else goal.succeed)()
            return result

        if hasattr(interface, "Goal"):
            self.rclpy.action.ActionServer(
                self.node, interface, name, execute, callback_group=self.group, result_timeout=10
            )
            self.executor.wake()
        else:
            self.node.create_service(interface, name, respond, callback_group=self.group)

    def spin(self) -> None:
        try:
            self.executor.spin()
        finally:
            # Or else its services would seem to be there until the DDS lease runs out, and Nav2's lifecycle manager
            # would wait for ever for an answer from one.
            self.node.destroy_node()

    def close(self) -> None:
        self.rclpy.try_shutdown()


class Bridge:
    def __init__(self) -> None:
        self.ros: Ros1 | Ros2 | None = None
        self.heartbeats: dict[str, bytes] = {}

    def listen(self) -> None:
        """Takes frames until se2nav has gone. A call may wait on the network, so it runs on another thread."""
        stream, calls = SOCKET.makefile("rb"), ThreadPoolExecutor(1)
        try:
            while lengths := stream.read(LENGTHS.size):
                header, payload = [stream.read(length) for length in LENGTHS.unpack(lengths)]
                self.take(json.loads(header), payload, calls)
        finally:
            threading.Timer(1, os._exit, [0]).start()
            if self.ros:
                self.ros.close()

    def take(self, frame: Json, payload: bytes, calls: ThreadPoolExecutor) -> None:
        if frame["op"] == "call":
            calls.submit(self.call, frame)
        elif frame["op"] == "answer":
            ANSWER_TAKERS.pop(frame["id"])((frame, payload))
        elif self.ros:
            self.heartbeats.pop(frame["topic"], None)
            if frame["isRepeated"]:
                self.heartbeats[frame["topic"]] = payload
            self.ros.publish(frame["topic"], payload)

    def call(self, frame: Json) -> None:
        try:
            send({"op": "result", "id": frame["id"], "value": getattr(self.ros, frame["method"])(*frame["args"])})
        except Exception as error:
            send({"op": "result", "id": frame["id"], "error": str(error) or type(error).__name__})

    def beat(self, ros: Ros1 | Ros2) -> None:
        while True:
            time.sleep(0.1)
            for topic, payload in list(self.heartbeats.items()):
                ros.publish(topic, payload)

    def run(self, version: str, name: str) -> None:
        threading.Thread(target=self.listen, daemon=True).start()
        self.ros = Ros2(name) if version == "2" else Ros1(name)
        threading.Thread(target=self.beat, args=[self.ros], daemon=True).start()
        send({"op": "ready", **self.ros.describe()})
        self.ros.spin()


if __name__ == "__main__":
    try:
        Bridge().run(sys.argv[1], sys.argv[2])
    except BaseException as failure:
        print(f"{type(failure).__name__}: {failure}", file=sys.stderr, flush=True)
        os._exit(1)
    os._exit(0)
