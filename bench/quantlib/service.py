"""Boundless's side of the comparison: a server built from this tree, on loopback."""

import http.client
import json
import os
import re
import signal
import socket
import subprocess
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path
from typing import Iterator, Optional, Sequence

from workloads import Workload

ROOT = Path(__file__).resolve().parents[2]
BATCH_ITEMS = 1000


class Service:
    def __init__(self, port: int) -> None:
        self._connection = http.client.HTTPConnection("127.0.0.1", port, timeout=120)

    def fetch(self, path: str, body: Optional[bytes] = None) -> bytes:
        """Asks on one connection that stays open, as a trading app would."""
        try:
            self._connection.request("GET" if body is None else "POST", path, body)
            response = self._connection.getresponse()
            answer = response.read()
        except ConnectionError:
            self._connection.close()
            raise
        if response.status != 200:
            raise SystemExit(f"{path} answered {response.status}: {answer[:300]!r}")
        return answer

    def _metric(self, pattern: str) -> str:
        match = re.search(pattern, self.fetch("/metrics").decode(), re.MULTILINE)
        if match is None:
            raise SystemExit(f"/metrics has nothing like {pattern}")
        return match[1]

    def kernel(self) -> str:
        return self._metric(r'kernel="(\w+)"')

    def cpu_seconds(self) -> float:
        """Returns the whole process's user and system time, which ticks in hundredths of a second."""
        return float(self._metric(r"^process_cpu_seconds_total (\S+)"))

    def measure(self, workload: Workload, seconds: float, greeks: bool, batched: bool) -> tuple[float, Sequence[float]]:
        """Returns the server's CPU seconds per price, over at least that long, and the prices."""
        requests = [contract.request(workload.error) for contract in workload.contracts]
        for request in requests:
            if greeks:
                del request["greeks"]
            if workload.engine == "integral":  # like against like
                request["method"]["scheme"] = "analytic"
        # With Greeks, a thousand solves on two dimensions would pass the server's deadline.
        batch = requests * (BATCH_ITEMS // len(requests) if batched and workload.engine != "heston" else 1)
        bodies = [json.dumps(each, separators=(",", ":")).encode() for each in ([{"requests": batch}] if batched else batch)]

        def send() -> list[float]:
            answers = [json.loads(self.fetch("/v1/price/batch" if batched else "/v1/price", body)) for body in bodies]
            results = answers[0]["results"] if batched else answers
            for result in results:
                if "error" in result:
                    raise SystemExit(f"{workload.name}: {result['error']}")
            return [result["price"] for result in results[: len(requests)]]

        prices = send()  # also warms the server's buffers
        start, spent, count, batches = self.cpu_seconds(), 0.0, 0, 1
        while spent < seconds:
            for _ in range(batches):
                send()
            count += batches * len(batch)
            spent = self.cpu_seconds() - start
            if spent < seconds / 4:
                batches *= 2  # reading the metrics costs CPU too, so do it seldom
        return spent / count, prices


@contextmanager
def running() -> Iterator[Service]:
    """Builds the server, and runs it with default settings for the length of the block."""
    with tempfile.TemporaryDirectory() as folder:
        binary, log = Path(folder, "server"), Path(folder, "log")
        subprocess.run(["go", "build", "-o", binary, "./cmd/server"], cwd=ROOT, check=True)
        with socket.socket() as probe:
            probe.bind(("127.0.0.1", 0))
            port = probe.getsockname()[1]
        environment = {name: value for name, value in os.environ.items() if not name.startswith("BOUNDLESS_")}
        with log.open("wb") as output:
            server = subprocess.Popen([binary, "-addr", f"127.0.0.1:{port}"], stdout=output, stderr=output, env=environment)
        try:
            service, deadline = Service(port), time.monotonic() + 10
            while not _answers(service):
                if server.poll() is not None or time.monotonic() > deadline:
                    raise SystemExit(f"the server did not start:\n{log.read_text()}")
                time.sleep(0.05)
            yield service
        finally:
            server.send_signal(signal.SIGINT)
            server.wait()


def _answers(service: Service) -> bool:
    try:
        service.fetch("/healthz")
    except ConnectionError:
        return False
    return True
