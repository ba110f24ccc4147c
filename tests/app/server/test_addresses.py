import errno
import socket
from ipaddress import ip_network
from types import SimpleNamespace

import pytest

from collective_memory.app.server import addresses


def test_the_classrooms_address_comes_before_virtual_ones(monkeypatch):
    interfaces = [("lo", "127.0.0.1"), ("docker0", "172.17.0.1"), ("eth0", "169.254.3.3")]
    interfaces += [("Wi-Fi", "192.168.1.20"), ("tun0", "10.8.0.2")]
    assert addresses.ranked(interfaces)[:2] == ["192.168.1.20", "169.254.3.3"]
    monkeypatch.setattr(addresses, "listening_on", "192.168.1.20")
    assert addresses.reachable() == ["192.168.1.20"]
    monkeypatch.setattr(addresses, "listening_on", "0.0.0.0")
    monkeypatch.setattr(addresses, "in_container", lambda: True)
    monkeypatch.setattr(addresses, "ranked", lambda _: ["172.17.0.2", "192.168.1.20"])
    assert addresses.reachable() == ["192.168.1.20"]
    monkeypatch.setattr(addresses, "listening_on", None)
    assert (addresses.reachable(), "panel serve" in addresses.advice()) == ([], True)


@pytest.mark.parametrize(
    ("listening", "own", "outward"),
    [
        ("::", "[::1]", ["[fd00::7]"]),
        ("0.0.0.0", "localhost", ["192.168.1.20"]),
        ("", "localhost", ["192.168.1.20", "[fd00::7]"]),
        ("::1", "[::1]", []),
        ("fd00::7", "[fd00::7]", ["[fd00::7]"]),
    ],
)
def test_only_addresses_that_are_listened_on_are_named(monkeypatch, listening, own, outward):
    entries = [
        SimpleNamespace(
            family=socket.AF_INET6 if ":" in address else socket.AF_INET, address=address
        )
        for address in ("fe80::1%eth0", "fd00::7", "192.168.1.20", "::1")
    ]
    monkeypatch.setattr("psutil.net_if_addrs", lambda: {"eth0": entries})
    monkeypatch.setattr("psutil.net_if_stats", lambda: {"eth0": SimpleNamespace(isup=True)})
    monkeypatch.setattr(addresses, "listening_on", listening)
    assert (addresses.own_address(), addresses.reachable()) == (own, outward)


@pytest.mark.parametrize(
    ("peer", "forwarded", "client"),
    [
        ("192.0.2.9", ["192.0.2.1"], "192.0.2.9"),
        ("10.0.0.1", ["192.0.2.1"], "192.0.2.1"),
        ("::ffff:10.0.0.1", ["192.0.2.66, 192.0.2.1", "10.0.0.2"], "192.0.2.1"),
        ("10.0.0.1", ["2001:db8::1:2"], "2001:db8::/64"),
        ("10.0.0.1", ["192.0.2.1, unknown"], "10.0.0.1"),
        ("10.0.0.1", [], "10.0.0.1"),
    ],
)
def test_a_forwarded_address_counts_only_from_a_trusted_proxy(monkeypatch, peer, forwarded, client):
    monkeypatch.setattr(addresses, "trusted_proxies", lambda: [ip_network("10.0.0.0/8")])
    assert addresses.client_address(peer, forwarded) == client


@pytest.mark.parametrize("address", ["127.0.0.1", "localhost", "0.0.0.0", ""])
def test_the_check_of_a_port_finds_it_in_use_and_never_opens_it(address, monkeypatch):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        monkeypatch.setattr(socket.socket, "listen", lambda *_: pytest.fail("it listened"))
        with pytest.raises(OSError, match=rf"\b{errno.EADDRINUSE}\b"):
            addresses.require_free(address, port)
    addresses.require_free(address, port)
