import inspect
import json

import pytest

from collective_memory.app.dashboard.controller import Controller
from collective_memory.app.dashboard.visitor import Visitor
from collective_memory.app.protocol import dashboard, seat
from collective_memory.app.protocol.messages import Inbox, MalformedError, Thread, TooFastError
from collective_memory.app.rooms.student import Student
from collective_memory.app.rooms.teacher import Teacher
from collective_memory.core.live.limits import Limits

COMMANDS = dashboard.commands(Limits(max_upload_kb=1))


@pytest.mark.parametrize(
    ("commands", "owners"), [(COMMANDS, [Controller, Visitor, Teacher]), (seat.COMMANDS, [Student])]
)
def test_each_command_has_one_handler_that_takes_its_fields(commands, owners):
    handlers = [(n[3:], f) for o in owners for n, f in vars(o).items() if n.startswith("on_")]
    assert sorted(name for name, _ in handlers) == sorted(commands.keys() - {"hello"})
    for name, handler in handlers:
        command = commands[name]
        leading = ["self"] if command.thread is Thread.LOOP else ["self", "session"]
        attachment = {"data": b""} if command.max_attachment else {}
        inspect.signature(handler).bind(*leading, **command.fields, **attachment)


@pytest.mark.parametrize(("kind", "command"), [*COMMANDS.items(), *seat.COMMANDS.items()])
def test_size_and_rate_are_counted_before_anything_is_parsed(kind, command):
    inbox, broken = Inbox({kind: command}), f'{{"type":"{kind}", ['
    with pytest.raises(ValueError, match="larger than the limit"):
        inbox.read(broken + "é" * (command.max_bytes // 2))
    inbox.attach(bytes(command.max_attachment + 1))
    with pytest.raises(ValueError, match="larger than the limit"):
        inbox.read(broken)
    errors = set()
    for _ in range(5000):
        with pytest.raises((MalformedError, TooFastError)) as raised:
            inbox.read(broken)
        errors.add(raised.type)
    assert errors == {MalformedError, TooFastError}


@pytest.mark.parametrize(
    "fields", [{}, {"item": "1"}, {"item": True}, {"item": 1, "more": 2}, {"item": 1, "serial": []}]
)
def test_fields_must_be_as_stated(fields):
    with pytest.raises(MalformedError):
        Inbox(COMMANDS).read(json.dumps({"type": "spike"} | fields))


def test_an_attachment_belongs_to_the_next_command_alone():
    inbox = Inbox(COMMANDS)
    for piece in b"ab", b"cd":
        inbox.attach(piece)
    assert [inbox.read('{"type":"open"}').fields["data"] for _ in range(2)] == [b"abcd", b""]
