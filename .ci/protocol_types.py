"""Writes the scripts' types from app/protocol, so that tsc holds them to the server's messages."""

import dataclasses
import json
import types
import typing
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from collective_memory.app.protocol import dashboard, packet, seat
from collective_memory.core.live.limits import Limits

PLAIN = {str: "string", int: "number", float: "number", bool: "boolean", type(None): "null"}
named = {"Image": "Int8Array"}


def shape(fields, optional=()):
    members = (f"{name}{'?' * (name in optional)}: {spell(kind)}" for name, kind in fields.items())
    return f"{{ {'; '.join(members)} }}"


def spell(kind):
    kind = getattr(kind, "__value__", kind)
    origin, parts = typing.get_origin(kind), typing.get_args(kind)
    origin = getattr(origin, "__value__", origin)
    if typing.is_typeddict(kind) or dataclasses.is_dataclass(kind):
        optional = getattr(kind, "__optional_keys__", ())
        named[kind.__name__] = shape(typing.get_type_hints(kind), optional)
        return kind.__name__
    if np.ndarray in (origin, typing.get_origin(origin)):
        element = (typing.get_args(parts[-1]) or parts)[-1]
        return f"{np.dtype(element).name.title()}Array"
    if origin is typing.Literal:
        return " | ".join(map(json.dumps, parts))
    if origin in (types.UnionType, typing.Union):
        return " | ".join(map(spell, parts))
    if origin in (list, tuple, Sequence):
        return f"({spell(parts[0])})[]"
    if origin is dict:
        return f"Record<string, {spell(parts[1])}>"
    return "any" if kind is typing.Any else PLAIN[kind]


def table(messages, may_omit_none=False):
    def optional(fields):
        return [k for k, v in fields.items() if may_omit_none and type(None) in typing.get_args(v)]

    rows = (f"  {kind}: {shape(fields, optional(fields))}\n" for kind, fields in messages.items())
    return f"{{\n{''.join(rows)}}}"


for prefix, commands, replies in (
    ("", dashboard.commands(Limits()), dashboard.REPLIES),
    ("Seat", seat.COMMANDS, seat.REPLIES),
):
    named[f"{prefix}Commands"] = table({k: c.fields for k, c in commands.items()}, True)
    named[f"{prefix}Replies"] = table(replies)
for other in packet.Packet, seat.SeatPacket, dashboard.Backup:
    spell(other)
text = "".join(f"export type {name} = {body}\n" for name, body in named.items())
(Path(__file__).parents[1] / "app/static/protocol/types.d.ts").write_text(text)
