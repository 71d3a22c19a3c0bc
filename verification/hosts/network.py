"""Hosts in network namespaces, and the only way between them: a router that can delay packets, and cut a host off.

The process that makes them must be in a network namespace of its own, with the right to make more.
"""

import fcntl
import os
import select
import signal
import socket
import struct
import subprocess
import threading
import time
from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

SUBNET = "10.77.0.0/24"
# From linux/if_tun.h: a device of bare IP packets.
TUNSETIFF, IFF_TUN, IFF_NO_PI = 0x400454CA, 0x0001, 0x1000
# With large packets, the router takes little of the cores from the search.
MTU = 32000


class Host:
    """A namespace with its own name and address. A sleeping process holds it open."""

    def __init__(self, number: int) -> None:
        self.address = f"10.77.0.{number}"
        hold = f"hostname host{number} && echo && exec cat"
        self.holder = subprocess.Popen(
            ["unshare", "--net", "--uts", "sh", "-c", hold],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
        )
        if self.holder.stdout is None or not self.holder.stdout.readline():
            raise RuntimeError("cannot make a network namespace")
        self.enter = ["nsenter", "--target", str(self.holder.pid), "--net", "--uts"]
        self.wire, device = os.open("/dev/net/tun", os.O_RDWR), f"wire{number}"
        fcntl.ioctl(
            self.wire, TUNSETIFF, struct.pack("16sH22x", device.encode(), IFF_TUN | IFF_NO_PI)
        )
        subprocess.run(["ip", "link", "set", device, "netns", str(self.holder.pid)], check=True)
        for setting in (
            "link set lo up",
            f"address add {self.address}/24 dev {device}",
            f"link set {device} mtu {MTU} up",
        ):
            subprocess.run([*self.enter, "ip", *setting.split()], check=True)

    def processes(self, prefix: str = "") -> list[int]:
        """Those in its namespace whose names begin so, but the holder."""
        own, found = os.readlink(f"/proc/{self.holder.pid}/ns/net"), []
        for folder in Path("/proc").glob("[0-9]*"):
            with suppress(OSError):
                is_here = (
                    os.readlink(folder / "ns/net") == own and int(folder.name) != self.holder.pid
                )
                if is_here and (folder / "comm").read_text().startswith(prefix):
                    found.append(int(folder.name))
        return found

    def reset(self) -> None:
        """Ends all that runs on it."""
        for process in self.processes():
            with suppress(ProcessLookupError):
                os.kill(process, signal.SIGKILL)


class Router:
    """Passes each packet on after `delay` seconds, unless it is from or for the host that is `cut_off`."""

    def __init__(self, hosts: list[Host]) -> None:
        self.hosts, self.delay = hosts, 0.0
        self.cut_off: Host | None = None
        # The bytes that each address has been sent.
        self.delivered = dict.fromkeys((host.address for host in hosts), 0)
        self._closing, self._close = os.pipe()
        self._thread = threading.Thread(target=self._route)
        self._thread.start()

    def close(self) -> None:
        os.close(self._close)
        self._thread.join()

    def _route(self) -> None:
        by_wire = {host.wire: host for host in self.hosts}
        by_address = {socket.inet_aton(host.address): host for host in self.hosts}
        waiting: deque[tuple[float, Host, bytes]] = deque()
        while True:
            pause = max(waiting[0][0] - time.monotonic(), 0) if waiting else None
            for wire in select.select([*by_wire, self._closing], [], [], pause)[0]:
                if wire == self._closing:
                    return
                packet = os.read(wire, MTU)
                target = by_address.get(packet[16:20]) if packet[0] >> 4 == 4 else None
                if target is not None and self.cut_off not in (by_wire[wire], target):
                    waiting.append((time.monotonic() + self.delay, target, packet))
            while waiting and waiting[0][0] <= time.monotonic():
                _, target, packet = waiting.popleft()
                self.delivered[target.address] += os.write(target.wire, packet)


@contextmanager
def network(count: int) -> Iterator[Router]:
    """So many hosts, on which nothing is left running."""
    hosts = [Host(number) for number in range(1, count + 1)]
    router = Router(hosts)
    try:
        yield router
    finally:
        router.close()
        for host in hosts:
            host.reset()
            host.holder.communicate()
