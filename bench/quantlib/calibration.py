"""Finds and stores the reference prices and QuantLib's cheapest sufficient settings."""

import hashlib
import itertools
import json
from dataclasses import asdict, dataclass
from pathlib import Path

import peer
from peer import Settings
from workloads import Workload

STORE = Path(__file__).with_name("calibration.json")

# The work model only orders the search. Settings up to this many times the work
# of the first sufficient one are timed, and the clock decides among them.
WORK_SLACK = 1.5
FINALISTS = 12
# The references must be good to this share of the permitted error.
REFERENCE_SHARE = 0.1


@dataclass(frozen=True)
class Calibration:
    fingerprint: str  # of the workload that it was made for
    quantlib: str
    settings: Settings
    reference_error: float
    references: list[float]


def _fingerprint(workload: Workload) -> str:
    return hashlib.sha256(repr((workload.engine, workload.error, workload.contracts)).encode()).hexdigest()[:12]


def _ladder(low: int, high: int) -> list[int]:
    """Returns sizes from low to high, three to a doubling."""
    sizes = (round(low * 2 ** (rung / 3)) for rung in itertools.count())
    return list(itertools.takewhile(lambda size: size <= high, sizes))


def _candidates(kind: str) -> list[tuple[float, Settings]]:
    """Returns the settings to try with their modelled work, the least first."""
    found: list[tuple[float, Settings]] = []
    if kind == "integral":
        orders = (3, 4, 5, 6, 7, 9, 11, 13, 15, 19, 25)
        for order, iterations, nodes, final in itertools.product(orders, range(1, 9), range(3, 15), _ladder(8, 64)):
            settings = {"order": order, "iterations": iterations, "nodes": nodes, "final_order": final}
            # Each node also pays for a first guess of the boundary.
            found.append((nodes * (order * iterations + 15) + final, settings))
    elif kind == "hull-white":
        # Most of the time goes on valuing the swap at each node of each exercise date, whatever the steps.
        for steps, nodes in itertools.product(_ladder(10, 640), _ladder(25, 800)):
            found.append(((steps + 500) * nodes, {"steps": steps, "nodes": nodes, "damping": 0}))
    elif kind == "heston":
        for steps, nodes, share in itertools.product(_ladder(25, 400), _ladder(50, 400), (2, 4, 8)):
            found.append((steps * nodes * (nodes // share), {"steps": steps, "nodes": nodes, "variances": nodes // share}))
    elif kind == "grid":
        # On one axis Douglas is Crank-Nicolson, and the cheapest step of second order.
        for steps, nodes, damping in itertools.product(_ladder(25, 25600), _ladder(50, 12800), (0, 2)):
            settings = {"steps": steps, "nodes": nodes, "damping": damping, "scheme": "Douglas"}
            found.append(((steps + damping) * nodes, settings))
    else:
        schemes = {"Douglas": 1.0, "CraigSneyd": 1.6, "Hundsdorfer": 2.0}
        for steps, nodes, (scheme, weight) in itertools.product(_ladder(8, 512), _ladder(25, 400), schemes.items()):
            found.append((weight * steps * nodes**2, {"steps": steps, "nodes": nodes, "damping": 0, "scheme": scheme}))
    return sorted(found, key=lambda candidate: candidate[0])


def _cheapest(workload: Workload, references: list[float]) -> Settings:
    cases = list(zip(workload.contracts, references))

    def suffices(settings: Settings) -> bool:
        for index, (contract, truth) in enumerate(cases):
            if not abs(peer.build(workload.engine, contract, settings).NPV() - truth) <= workload.error:
                cases.insert(0, cases.pop(index))  # it will probably fail the next candidate too
                return False
        return True

    finalists: list[Settings] = []
    limit = float("inf")
    for work, settings in _candidates(workload.engine):
        if work > limit or len(finalists) == FINALISTS:
            break
        if suffices(settings):
            finalists.append(settings)
            limit = min(limit, WORK_SLACK * work)
    if not finalists:
        raise SystemExit(f"{workload.name}: no QuantLib setting reaches an error of {workload.error}")
    return min(finalists, key=lambda settings: peer.measure(workload, settings, 0.2)[0])


def search(workload: Workload) -> Calibration:
    """Calibrates a workload afresh and stores the result."""
    prices, errors = zip(*(peer.reference(contract) for contract in workload.contracts))
    if max(errors) > REFERENCE_SHARE * workload.error:
        raise SystemExit(f"{workload.name}: the references are good only to {max(errors):.1e}")
    references = [round(price, 9) for price in prices]
    settings = _cheapest(workload, references)
    found = Calibration(_fingerprint(workload), peer.ql.__version__, settings, float(f"{max(errors):.1e}"), references)
    stored = json.loads(STORE.read_text()) if STORE.exists() else {}
    STORE.write_text(json.dumps({**stored, workload.name: asdict(found)}, indent=1) + "\n")
    return found


def load(workload: Workload) -> Calibration:
    """Returns what the last search found, if it still applies."""
    stored = json.loads(STORE.read_text()).get(workload.name, {})
    if (stored.get("fingerprint"), stored.get("quantlib")) != (_fingerprint(workload), peer.ql.__version__):
        raise SystemExit(f"{workload.name}: the workload or QuantLib's version has changed; run with --search")
    return Calibration(**stored)
