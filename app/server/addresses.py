"""Where a request comes from, and where other machines can reach this one."""

import os
import re
import shutil
import socket
import sys
from contextlib import suppress
from functools import cache
from ipaddress import IPv4Network, IPv6Network, ip_address, ip_network
from pathlib import Path
from urllib.parse import urlsplit

import psutil

listening_on: str | None = None
"""Set by `collective-memory serve`. Plain `panel serve` does not say."""

_THIS_COMPUTER = ("localhost", "127.0.0.1", "::1", "[::1]", "0.0.0.0", "[::]")
_EVERYWHERE = {
    "0.0.0.0": {socket.AF_INET},
    "::": {socket.AF_INET6},
    "": {socket.AF_INET, socket.AF_INET6},
}
_VIRTUAL = re.compile(r"(?i)docker|br-|veth|virbr|vmnet|vbox|virtual|vmware|u?tun|tap|wg|tailscale")
# What Docker and Podman give a container; the class cannot reach these.
_BRIDGED = re.compile(r"172\.(1[6-9]|2\d|3[01])\.|10\.(8[89]|0\.2)\.")
_WIRELESS = re.compile(r"(?i)wl|wi-?fi|en0")


@cache
def trusted_proxies() -> list[IPv4Network | IPv6Network]:
    listed = os.environ.get("CM_TRUSTED_PROXIES", "").replace(",", " ").split()
    try:
        return [ip_network(entry, strict=False) for entry in listed]
    except ValueError as error:
        raise ValueError(f"CM_TRUSTED_PROXIES must list addresses or networks: {error}") from None


def client_address(peer: str, forwarded: list[str]) -> str:
    """Each trusted proxy vouches for the last entry before it; a client can forge the others.

    One machine has a whole /64 of IPv6, so that counts as one address.
    """
    hops, client = [hop.strip() for header in forwarded for hop in header.split(",")], peer
    with suppress(ValueError):
        for hop in [peer, *reversed(hops)]:
            address = ip_address(hop)
            address = getattr(address, "ipv4_mapped", None) or address
            whole = address.version == 4 or address.is_loopback
            client = str(address if whole else ip_network((int(address), 64), strict=False))
            if not any(address in network for network in trusted_proxies()):
                break
    return client


def in_container() -> bool:
    return Path("/.dockerenv").exists() or Path("/run/.containerenv").exists()


def is_local(address: str, host_name: str) -> bool:
    """Whether a page was opened on the server's own computer, as localhost."""
    return (address in _THIS_COMPUTER or in_container()) and host_name in _THIS_COMPUTER


def in_url(address: str) -> str:
    return f"[{address}]" if ":" in address else address


def own_address() -> str:
    """What a browser on this computer can open."""
    usual = {"": "localhost", "0.0.0.0": "localhost", "127.0.0.1": "localhost", "::": "::1"}
    return in_url(usual.get(listening_on or "", listening_on or ""))


def require_free(address: str, port: int) -> None:
    """Raises the OSError that serving there would. Of a name's addresses it tries one, IPv4 first.

    Tornado's `bind_sockets` also listens, so whoever waits for the port would think us ready.
    """
    found = socket.getaddrinfo(address or None, port, 0, socket.SOCK_STREAM, 0, socket.AI_PASSIVE)
    family, *_, place = min(found)
    with socket.socket(family) as probe:
        if os.name != "nt":  # there it would share a port in use
            probe.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        if family == socket.AF_INET6:
            probe.setsockopt(socket.IPPROTO_IPV6, socket.IPV6_V6ONLY, 1)
        probe.bind(place)


def ranked(interfaces: list[tuple[str, str]]) -> list[str]:
    """From (name, address), the likeliest for a classroom first."""

    def rank(interface: tuple[str, str]) -> tuple[int, ...]:
        name, address = interface[0], ip_address(interface[1])
        virtual, wireless = bool(_VIRTUAL.match(name)), bool(_WIRELESS.match(name))
        return virtual, address.is_link_local, address.version, not address.is_private, not wireless

    def usable(text: str) -> bool:  # browsers take no link-local IPv6
        address = ip_address(text)
        return not address.is_loopback and not (address.version == 6 and address.is_link_local)

    return [address for _, address in sorted(interfaces, key=rank) if usable(address)]


def reachable() -> list[str]:
    """As a URL has them. They are found without sending anything."""
    if listening_on is None or listening_on in ("localhost", "::1") or listening_on[:4] == "127.":
        return []
    if listening_on not in _EVERYWHERE:
        return [in_url(listening_on)]
    up = {name for name, state in psutil.net_if_stats().items() if state.isup}
    found = ranked(
        [
            (name, entry.address)
            for name, entries in psutil.net_if_addrs().items()
            for entry in entries
            if name in up and entry.family in _EVERYWHERE[listening_on]
        ]
    )
    return [in_url(a) for a in found if not (in_container() and _BRIDGED.match(a))]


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


def advice(port: str = "") -> str:
    """For a teacher whose page is on localhost, when `reachable` has nothing."""
    if listening_on not in ("0.0.0.0", ""):
        ways = {None: "by panel serve, which names no address", "::": "for IPv6 only"}
        how = ways.get(listening_on, "on this computer only")
        folder = os.environ.get("CM_LESSONS")
        lessons = f' --lessons "{folder}"' if folder else ""
        return (
            f"Phones cannot join yet: the server was started {how}. Stop it, and run:\n"
            f"{_command()} serve --address 0.0.0.0{port}{lessons}"
        )
    if in_container():
        return (
            "Open this page by the computer's network address, not localhost, and phones can join."
        )
    return "This computer is on no network. Join the class's Wi-Fi or start a hotspot, and reload."


def locate_for_class(page: str, local: bool) -> tuple[list[str], str]:
    """Where phones reach a page, and any advice. Only a `local` visitor learns our addresses."""
    if not local:
        return [page], ""
    url = urlsplit(page)
    port = f":{url.port}" if url.port else ""
    found = [url._replace(netloc=host + port).geturl() for host in reachable()[:4]]
    return (
        (found, "")
        if found
        else ([page], advice("" if url.port in (None, 5006) else f" --port {url.port}"))
    )
