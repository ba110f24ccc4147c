"""Where other machines can reach this one, found without sending anything."""

import ipaddress
import re
import shutil
import socket
import sys
from pathlib import Path

import psutil

listening_on: str | None = None
"""Set by `collective-memory serve`. Plain `panel serve` does not say."""

_VIRTUAL = re.compile(r"(?i)docker|br-|veth|virbr|vmnet|vbox|virtual|vmware|u?tun|tap|wg|tailscale")
# What Docker and Podman give a container; the class cannot reach these.
_BRIDGED = re.compile(r"172\.(1[6-9]|2\d|3[01])\.|10\.(8[89]|0\.2)\.")
_WIRELESS = re.compile(r"(?i)wl|wi-?fi|en0")


def in_container() -> bool:
    return Path("/.dockerenv").exists() or Path("/run/.containerenv").exists()


def ranked(interfaces: list[tuple[str, str]]) -> list[str]:
    """From (name, IPv4 address), the likeliest for a classroom first."""

    def rank(interface: tuple[str, str]) -> tuple[bool, ...]:
        name, address = interface[0], ipaddress.ip_address(interface[1])
        virtual, wireless = bool(_VIRTUAL.match(name)), bool(_WIRELESS.match(name))
        return virtual, address.is_link_local, not address.is_private, not wireless

    outward = [entry for entry in interfaces if not entry[1].startswith("127.")]
    return [address for _, address in sorted(outward, key=rank)]


def reachable() -> list[str]:
    if listening_on in (None, "localhost", "::1") or str(listening_on).startswith("127."):
        return []
    if listening_on not in ("0.0.0.0", "::", ""):
        return [str(listening_on)]
    up = {name for name, state in psutil.net_if_stats().items() if state.isup}
    found = ranked(
        [
            (name, entry.address)
            for name, entries in psutil.net_if_addrs().items()
            for entry in entries
            if name in up and entry.family == socket.AF_INET
        ]
    )
    return [address for address in found if not (in_container() and _BRIDGED.match(address))]


def _command() -> str:
    """As it must be typed in the folder where this server was started."""
    program = shutil.which("collective-memory", path=Path(sys.executable).parent)
    if not program or shutil.which("collective-memory") == program:
        return "collective-memory"
    return (
        str(Path(program).relative_to(Path.cwd()))
        if Path.cwd() in Path(program).parents
        else program
    )


def advice() -> str:
    """For a host whose page is on localhost, when `reachable` has nothing."""
    if listening_on not in ("0.0.0.0", "::", ""):
        how = "on this computer only" if listening_on else "by panel serve, which names no address"
        return (
            f"Phones cannot join yet: the server was started {how}. Stop it, and run:\n"
            f"{_command()} serve --address 0.0.0.0"
        )
    if in_container():
        return (
            "Open this page by the computer's network address, not localhost, and phones can join."
        )
    return "This computer is on no network. Join the class's Wi-Fi or start a hotspot, and reload."
