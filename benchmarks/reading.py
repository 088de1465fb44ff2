"""Time and memory of reading made-up files: `python -m benchmarks.reading`. Each file gets a fresh process."""

import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.speed import made_up_bills, peak_gigabytes
from benchmarks.tables import markdown, write_block
from lpcore.readers.bills import read_bills
from lpcore.readers.meters import read_meters

_ZONE = "Europe/Rome"


def _write_readings(path: Path, members: int, step: str) -> None:
    """A year, with a row for each reading."""
    random = np.random.default_rng(0)
    times = [when.isoformat() for when in pd.date_range("2025", "2026", freq=step, tz=_ZONE, inclusive="left")]
    with path.open("w") as file:
        file.write("time,member,kwh\n")
        for member in range(members):
            kwh = (random.integers(10, 400, len(times)) / 1000).tolist()
            file.writelines(f"{when},M{member:04},{value:.3f}\n" for when, value in zip(times, kwh, strict=True))


def _read(path: str) -> float:
    """CPU seconds."""
    start = time.process_time()
    read_bills(path) if Path(path).stem == "bills" else read_meters(path, _ZONE)
    return time.process_time() - start


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        bills, hours, quarters = (Path(name, f"{stem}.csv") for stem in ("bills", "hours", "quarters"))
        made_up_bills(10_000).to_csv(bills, index=False)
        _write_readings(hours, 50, "h")
        _write_readings(quarters, 500, "15min")
        files = {"Bills, 10,000 members": bills, "Hours, 50 members": hours, "Quarter hours, 500 members": quarters}
        rows = []
        for title, path in files.items():
            said = subprocess.check_output([sys.executable, "-m", "benchmarks.reading", path], text=True)
            rows.append((title, round(path.stat().st_size / 1e6), *map(float, said.split())))
    table = pd.DataFrame(rows, columns=["A year of", "File (MB)", "CPU time (s)", "Peak memory (GB)"])
    write_block("reading", markdown(table, 2))


if __name__ == "__main__":
    if len(sys.argv) == 1:
        main()
    else:
        print(_read(sys.argv[1]), peak_gigabytes())
