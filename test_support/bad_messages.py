"""Spoilt versions of any message type."""

import array
import importlib
import math


def message_type(name):
    package, _, kind = name.split("/")
    return getattr(importlib.import_module(f"{package}.msg"), kind)


def spoilt(kind, value, length, names=()):
    """Every float is `value`, and every list has `length` entries, but for a list of `names`."""
    message = kind()
    for field, declared in kind.get_fields_and_field_types().items():
        current = getattr(message, field)
        if isinstance(current, float):
            setattr(message, field, value)
        elif isinstance(current, array.array):
            setattr(message, field, [value if current.typecode in "fd" else 1] * length)
        elif declared == "sequence<string>":
            setattr(message, field, list(names))
        elif hasattr(current, "get_fields_and_field_types"):
            setattr(message, field, spoilt(type(current), value, length))
    return message


def bad_versions(kind, names):
    """NaN at the right length, then NaN and infinity at wrong ones."""
    return [
        spoilt(kind, value, length, names)
        for value, length in ((math.nan, len(names)), (math.nan, 1), (math.inf, 0), (math.inf, 99))
    ]


def inputs_of(node, node_names):
    """The topics that the named nodes subscribe to, with their types, apart from time and the supervisor's own."""
    topics = {}
    for name in node_names:
        topics |= dict(node.get_subscriber_names_and_types_by_node(name, node.get_namespace()))
    own = ("clock", "safety", "activity", "heartbeat", "diagnostics")
    return {
        topic: message_type(kinds[0]) for topic, kinds in sorted(topics.items()) if topic.rpartition("/")[2] not in own
    }
