#!/usr/bin/python3
"""Compares the CPU time of Boundless and QuantLib at equal accuracy, as a Markdown table."""

import argparse
import os
import platform
import re
import subprocess
import sys
from pathlib import Path
from typing import Sequence

try:
    import QuantLib as ql
except ImportError:
    sys.exit("QuantLib is missing: install Debian's quantlib-python, and run this with /usr/bin/python3")

import calibration
import peer
import service
from workloads import WORKLOADS, Workload

SECONDS_PER_ROUND = 0.4
# Each column's title, with whether Boundless also gives the Greeks, and whether it is asked in batches.
WAYS = {"in a batch": (False, True), "with Greeks": (True, True), "single request": (False, False), "single, with Greeks": (True, False)}


def duration(seconds: float) -> str:
    return f"{seconds * 1e3:.1f} ms" if seconds >= 1e-3 else f"{seconds * 1e6:.1f} µs"


def ratio(times: float) -> str:
    return f"{times:,.0f}" if times >= 10 else f"{times:.2f}"


def worst_error(prices: Sequence[float], references: Sequence[float]) -> float:
    return max(abs(price - truth) for price, truth in zip(prices, references, strict=True))


def hardware(kernel: str) -> str:
    cpuinfo = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.*)", cpuinfo.read_text()) if cpuinfo.exists() else None
    go = subprocess.run(["go", "env", "GOVERSION"], capture_output=True, text=True, check=True).stdout.strip()
    return (
        f"{model[1] if model else platform.machine()}, {os.cpu_count()} cores, {platform.system()}; "
        f"{go} with the {kernel} kernels; QuantLib {ql.__version__}."
    )


def compare(server: service.Service, workload: Workload, found: calibration.Calibration, rounds: int) -> bool:
    """Prints one row, and reports whether both sides kept within the error."""
    theirs, ours = [], {title: [] for title in WAYS}
    for _ in range(rounds):  # in turns, so that a busy spell slows both
        theirs.append(peer.measure(workload, found.settings, SECONDS_PER_ROUND))
        for title, way in WAYS.items():
            ours[title].append(server.measure(workload, SECONDS_PER_ROUND, *way))
    (their_time, their_prices), best = min(theirs), [min(each) for each in ours.values()]
    errors = worst_error(their_prices, found.references), max(worst_error(prices, found.references) for _, prices in best)
    settings = ", ".join(f"{name.replace('_', ' ')} {value}" for name, value in found.settings.items())
    cells = (
        f"{workload.title} ({len(workload.contracts)})",
        f"{workload.error:.0e}",
        f"`{peer.ENGINE_NAMES[workload.engine]}`: {settings}",
        f"{duration(their_time)} ({errors[0]:.1e})",
        f"{errors[1]:.1e}",
        *(f"**{ratio(their_time / our_time)}** ({duration(our_time)})" for our_time, _ in best),
    )
    print("| " + " | ".join(cells) + " |", flush=True)
    return max(errors) <= workload.error


def main() -> None:
    names = [workload.name for workload in WORKLOADS]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("workloads", nargs="*", help=f"any of {', '.join(names)}; default: all")
    parser.add_argument("--search", action="store_true", help="first find the references and QuantLib's settings again")
    parser.add_argument("--rounds", type=int, default=3, help="timings of each side; the fastest counts (default: 3)")
    arguments = parser.parse_args()
    if unknown := set(arguments.workloads) - set(names):
        parser.error(f"no workload is named {', '.join(sorted(unknown))}; choose from {', '.join(names)}")
    if arguments.rounds < 1:
        parser.error("--rounds must be at least 1")
    chosen = [workload for workload in WORKLOADS if workload.name in (arguments.workloads or names)]
    calibrate = calibration.search if arguments.search else calibration.load
    calibrated = [(workload, calibrate(workload)) for workload in chosen]

    with service.running() as server:
        print("| contracts | error allowed | QuantLib's engine | its time (worst error) | our worst error | " + " | ".join(WAYS) + " |")
        print("|---|--:|---|--:|--:|" + "--:|" * len(WAYS))
        missed = [each.name for each, found in calibrated if not compare(server, each, found, arguments.rounds)]
        print(f"\nHow many times less CPU a price takes, with our time, which includes HTTP and JSON. {hardware(server.kernel())}")
    if missed:
        sys.exit(f"a price is off by more than the error allowed in: {', '.join(missed)}")


if __name__ == "__main__":
    main()
