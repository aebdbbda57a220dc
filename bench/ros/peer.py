"""Another node, for the tests and the benchmark. It uses ROS's own message classes, so they check our bytes.

It takes a command as a line of JSON, and prints a line for each answer and for each message that it hears.
"""

import array
import base64
import importlib
import json
import os
import sys
import threading
import time

IS_ROS_2 = os.environ["ROS_VERSION"] == "2"
PRINTING = threading.Lock()
publishers = {}
clients = {}


def emit(**line):
    with PRINTING:
        print(json.dumps(line), flush=True)


def class_of(name):
    package, kind, name = name.split("/")
    return getattr(importlib.import_module(f"{package}.{kind}"), name)


def types_of(message):
    if IS_ROS_2:
        return message.get_fields_and_field_types()
    return dict(zip(message.__slots__, message._slot_types))


def plain(value, name=""):
    if name == "points":
        return {"count": len(value), "first": [plain(point) for point in value[:1]]}
    if isinstance(value, bytes):
        return value[0]
    if isinstance(value, (str, int, float)):
        return value
    if hasattr(value, "to_sec"):
        return {"sec": value.secs, "nanosec": value.nsecs}
    if hasattr(value, "__slots__") and not hasattr(value, "__len__"):
        return {name: plain(getattr(value, name), name) for name in types_of(value)}
    return [plain(item) for item in value]


def fill(message, fields):
    for name, value in fields.items():
        name = name if hasattr(message, name) else name.upper()
        blank = getattr(message, name)
        if name in ("stamp", "clock"):
            whole, nanoseconds = int(value), int(value % 1 * 1e9)
            value = type(blank)(sec=whole, nanosec=nanoseconds) if IS_ROS_2 else type(blank)(whole, nanoseconds)
        elif isinstance(value, dict):
            value = fill(blank, value)
        elif name == "data" and not isinstance(blank, str):
            value = base64.b64decode(value)
            value = array.array("B", value) if IS_ROS_2 else value
        elif isinstance(value, list) and value and isinstance(value[0], dict):
            kind = types_of(message)[name].replace("sequence<", "").strip("[]>").replace("/", "/msg/")
            value = [fill(class_of(kind)(), item) for item in value]
        elif isinstance(value, list):
            value = [float(item) for item in value]
        elif isinstance(blank, float):
            value = float(value)
        setattr(message, name, value)
    return message


if IS_ROS_2:
    import rclpy
    from rclpy.action import ActionClient
    from rclpy.qos import DurabilityPolicy, QoSProfile, ReliabilityPolicy

    rclpy.init()
    node = rclpy.create_node(f"peer_{os.getpid()}")
    threading.Thread(target=rclpy.spin, args=[node], daemon=True).start()
else:
    import rospy

    rospy.init_node("peer", anonymous=True, disable_signals=True)


def profile(delivery):
    durability = DurabilityPolicy.TRANSIENT_LOCAL if delivery == "latched" else DurabilityPolicy.VOLATILE
    reliability = ReliabilityPolicy.BEST_EFFORT if delivery == "best effort" else ReliabilityPolicy.RELIABLE
    return QoSProfile(depth=100, durability=durability, reliability=reliability)


def advertise(topic, kind, delivery):
    if IS_ROS_2:
        publisher = node.create_publisher(class_of(kind), topic, profile(delivery))
    else:
        publisher = rospy.Publisher(topic, class_of(kind), latch=delivery == "latched", queue_size=100)
    publishers[topic] = publisher, class_of(kind)


def subscribers(topic):
    publisher, _ = publishers[topic]
    return publisher.get_subscription_count() if IS_ROS_2 else publisher.get_num_connections()


def publish(topic, fields):
    publisher, kind = publishers[topic]
    publisher.publish(fill(kind(), fields))


def subscribe(topic, kind, delivery):
    def hear(message):
        emit(topic=topic, message=plain(message))

    if IS_ROS_2:
        node.create_subscription(class_of(kind), topic, hear, profile(delivery))
    else:
        rospy.Subscriber(topic, class_of(kind), hear, tcp_nodelay=True)


def set_parameter(name, value):
    rospy.set_param(name, value)


def result_of(future):
    done = threading.Event()
    future.add_done_callback(lambda _: done.set())
    if not (future.done() or done.wait(30)):
        raise TimeoutError("there was no answer")
    return future.result()


def call(name, kind, fields):
    interface = class_of(kind)
    if not IS_ROS_2:
        rospy.wait_for_service(name, 30)
        return plain(rospy.ServiceProxy(name, interface)(fill(interface._request_class(), fields)))
    is_action = "/action/" in kind
    if name not in clients:
        clients[name] = ActionClient(node, interface, name) if is_action else node.create_client(interface, name)
        (clients[name].wait_for_server if is_action else clients[name].wait_for_service)(30)
        # Fast DDS loses the answer if the server has not discovered the client yet.
        time.sleep(1)
    if not is_action:
        return plain(result_of(clients[name].call_async(fill(interface.Request(), fields))))
    goal = result_of(clients[name].send_goal_async(fill(interface.Goal(), fields)))
    ended = result_of(goal.get_result_async())
    return {"status": ended.status, **plain(ended.result)}


def run(command):
    try:
        emit(id=command["id"], value=globals()[command["method"]](*command["args"]))
    except Exception as error:
        emit(id=command["id"], error=repr(error))


for line in sys.stdin:
    command = json.loads(line)
    if command["method"] == "call":
        threading.Thread(target=run, args=[command], daemon=True).start()
    else:
        run(command)
if not IS_ROS_2:
    rospy.signal_shutdown("the test has ended")
os._exit(0)
