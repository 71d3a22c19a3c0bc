"""Jobs of one rank on each of four hosts, launched by Open MPI's `mpirun` over TCP.

usage: jobs.py check | speed PROGRAM
"""

import json
import os
import shlex
import signal
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

from network import SUBNET, Host, Router, network

HOSTS = 4
DELAYS = (0.0, 0.001, 0.02)
# The seconds of --cluster-timeout, and how many more the job may take to end.
TIMEOUT, GRACE = 3, 10
# With these flags, `mpirun` gives a silent host up after so many seconds.
PROBING = 4
KEEPALIVE = "--mca oob_tcp_keepalive_time 1 --mca oob_tcp_keepalive_intvl 1 --mca oob_tcp_keepalive_probes 3"


class Launcher:
    """Runs `mpirun` on the first host. In the place of ssh, it enters the others' namespaces."""

    def __init__(self, router: Router, program: str, folder: Path) -> None:
        self.router, self.program, self.folder = router, program, folder
        cases = "".join(
            f'{host.address}) shift; exec {shlex.join(host.enter)} sh -c "$*" ;;\n'
            for host in router.hosts
        )
        self.agent = folder / "agent"
        self.agent.write_text(f"#!/bin/sh\ncase $1 in\n{cases}esac\nexit 1\n")
        self.agent.chmod(0o755)

    def start(self, arguments: str, flags: str = "") -> subprocess.Popen[str]:
        hosts = self.router.hosts
        settings = {
            "plm_rsh_agent": str(self.agent),
            "plm_rsh_no_tree_spawn": "1",
            "pml": "ob1",
            "btl": "self,tcp",
            "btl_tcp_if_include": SUBNET,
            "oob_tcp_if_include": SUBNET,
            "orte_tmpdir_base": str(self.folder),
            # The hosts have one /dev/shm, and would take each other's map of the machine.
            "rtc_hwloc_vmhole": "none",
        }
        command = [
            *hosts[0].enter,
            "mpirun",
            "--allow-run-as-root",
            "--bind-to",
            "none",
            *flags.split(),
        ]
        command += [
            "--host",
            ",".join(host.address for host in hosts),
            "-np",
            str(len(hosts)),
            self.program,
        ]
        return subprocess.Popen(
            [*command, *arguments.split(), "--threads", "1", "--memory", "256M"],
            env=os.environ | {f"OMPI_MCA_{name}": value for name, value in settings.items()},
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            text=True,
        )

    def result(self, arguments: str) -> Any:
        job = self.start(f"{arguments} --json")
        output, errors = job.communicate(timeout=120)
        require(job.returncode == 0, f"{arguments}: status {job.returncode}: {errors}")
        return json.loads(output)


def require(holds: bool, problem: str) -> None:
    if not holds:
        sys.exit(f"error: {problem}")


def totals_are_exact(launcher: Launcher) -> None:
    router = launcher.router
    for delay, (game, playouts) in zip(
        DELAYS, [("hex", 400_003), ("go --size 9", 30_001), ("hex", 400_003)], strict=True
    ):
        router.delay = delay
        for mode in ("share", "reduce"):
            before = router.delivered[router.hosts[0].address]
            report = launcher.result(f"search {game} --playouts {playouts} --cluster {mode}")
            found = [
                report["ranks"],
                report["playouts"],
                sum(row["visits"] for row in report["moves"]),
            ]
            require(
                found == [HOSTS, playouts, playouts],
                f"{game}, {mode}, delay {delay}: {found} for {playouts} playouts",
            )
            carried = router.delivered[router.hosts[0].address] - before
            require(
                carried > report["bytes_received"] > 0,
                f"{game}, {mode}: the messages did not go through the router",
            )
            # An exchange goes up to rank 0 and back, and the first rank to end may not see the last come back.
            require(
                report["seconds"] >= 2 * delay * (report["exchanges"] - 1),
                f"{game}, {mode}: the packets were not delayed",
            )
    router.delay = DELAYS[1]
    found = launcher.result("solve samegame --seed 1 --method nested --playouts 20001")
    require([found["ranks"], found["playouts"]] == [HOSTS, 20_001], f"nested search: {found}")


def under_way(launcher: Launcher, arguments: str, flags: str = "") -> subprocess.Popen[str]:
    """A job in the middle of a search, or an engine that has waited for a command for longer than the timeout."""
    delivered, last = launcher.router.delivered, launcher.router.hosts[-1].address
    # Far more than it takes to start a job.
    searching, job = delivered[last] + 200_000, launcher.start(arguments, flags)
    if arguments.startswith("gtp"):
        assert job.stdout is not None
        print("genmove b", file=job.stdin, flush=True)
        require(job.stdout.readline().startswith("= "), "the engine made no move")
        time.sleep(TIMEOUT + 1)
    else:
        wait_until(lambda: delivered[last] > searching or job.poll() is not None, 120, "the search")
    require(job.poll() is None, f"{arguments}: it has ended by itself")
    return job


def wait_until(holds: Callable[[], bool], seconds: float, what: str) -> float:
    began = time.monotonic()
    while not holds():
        require(time.monotonic() < began + seconds, f"waited {seconds} s in vain for {what}")
        time.sleep(0.05)
    return time.monotonic() - began


def clear_up(launcher: Launcher, job: subprocess.Popen[str], *messages: str) -> None:
    for host in launcher.router.hosts:
        host.reset()
    launcher.router.cut_off, (_, errors) = None, job.communicate()
    require(any(each in errors for each in messages), f"none of {messages} is in: {errors}")


def ranks_on(host: Host) -> list[int]:
    return host.processes("pleach")


def a_cut_ends_the_job(launcher: Launcher) -> float:
    """`mpirun` is told to probe its own connections, as docs/cluster.md advises. Returns the seconds until it has ended."""
    job = under_way(launcher, "search hex --time 1h", KEEPALIVE)
    launcher.router.cut_off = launcher.router.hosts[2]
    seconds = wait_until(lambda: job.poll() is not None, PROBING + GRACE, "mpirun to end")
    require(job.returncode != 0, "the job has succeeded without a host")
    clear_up(launcher, job, launcher.router.hosts[2].address)
    return seconds


def a_cut_ends_every_rank(launcher: Launcher, cut: int, arguments: str) -> float:
    """With no help from `mpirun`. Returns the seconds until no rank is left on a host that rank 0 can reach."""
    router, job = launcher.router, under_way(launcher, f"{arguments} --cluster-timeout {TIMEOUT}s")
    router.cut_off = router.hosts[cut]
    print("genmove w", file=job.stdin, flush=True)
    # A rank that waits for a command does not know that it is cut off.
    hosts = [
        host for host in router.hosts if host != router.cut_off or not arguments.startswith("gtp")
    ]
    seconds = wait_until(lambda: not any(map(ranks_on, hosts)), TIMEOUT + GRACE, "the ranks to end")
    # Rank 0 loses all the others at once, and names the first whose message had not come by then.
    lost = [cut] if cut else range(1, HOSTS)
    messages = [f"error: rank {rank} has not answered rank 0 within {TIMEOUT}s" for rank in lost]
    clear_up(launcher, job, *messages)
    return seconds


def a_hung_rank_ends_the_job(launcher: Launcher) -> float:
    job = under_way(launcher, f"search hex --time 1h --cluster-timeout {TIMEOUT}s")
    os.kill(ranks_on(launcher.router.hosts[3])[0], signal.SIGSTOP)
    seconds = wait_until(lambda: job.poll() is not None, TIMEOUT + GRACE, "mpirun to end")
    require(job.returncode != 0, "the job has succeeded without a rank")
    clear_up(launcher, job, f"error: rank 3 has not answered rank 0 within {TIMEOUT}s")
    return seconds


def check(launcher: Launcher) -> None:
    totals_are_exact(launcher)
    cut, hung = a_cut_ends_the_job(launcher), a_hung_rank_ends_the_job(launcher)
    ranks = max(
        a_cut_ends_every_rank(launcher, 2, "search hex --time 1h"),
        a_cut_ends_every_rank(launcher, 0, "search hex --time 1h"),
        a_cut_ends_every_rank(launcher, 3, "solve samegame --method nested --playouts 2e6"),
        a_cut_ends_every_rank(launcher, 1, "gtp hex --playouts 1000"),
    )
    print(
        f"hosts: totals are exact on {HOSTS} hosts; a cut ends the job in {cut:.1f} s (probes of {PROBING} s) and "
        f"every rank in {ranks:.1f} s, and a hung rank ends the job in {hung:.1f} s (timeout of {TIMEOUT} s)"
    )


def speed(launcher: Launcher, rounds: int = 7) -> None:
    """Each round has every delay once, in another order."""
    worst = 1.0
    for game in ("hex", "go --size 9"):
        rates: dict[float, list[float]] = {delay: [] for delay in DELAYS}
        for step in range(rounds * len(DELAYS)):
            launcher.router.delay = delay = DELAYS[(step + step // len(DELAYS)) % len(DELAYS)]
            rates[delay].append(launcher.result(f"search {game} --time 5s")["playouts_per_second"])
        for delay in DELAYS[1:]:
            ratios = [
                delayed / prompt for delayed, prompt in zip(rates[delay], rates[0.0], strict=True)
            ]
            median = statistics.median(ratios)
            print(
                f"{game}: {delay * 1000:.0f} ms / no delay: {median:.3f} ({min(ratios):.2f} to {max(ratios):.2f}; target 0.95)"
            )
            worst = min(worst, median)
    require(worst >= 0.95, "a delay costs more than 5% of the playouts")


def main() -> None:
    task, program = sys.argv[1:]
    with tempfile.TemporaryDirectory() as folder, network(HOSTS) as router:
        {"check": check, "speed": speed}[task](
            Launcher(router, os.path.abspath(program), Path(folder))
        )


if __name__ == "__main__":
    main()
