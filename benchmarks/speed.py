"""Time and memory of a whole study against plain k-NN: `python -m benchmarks.speed`.

Each figure is the best of three fresh processes on one thread. The bills are made up.
"""

import contextlib
import io
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.tables import markdown, write_block

_FEW, _MANY, _HUGE = 10, 10_000, 100_000
_REPEATS = 3
_BANDS = ["F1", "F2", "F3"]


def made_up_bills(members: int, seed: int = 0) -> pd.DataFrame:
    """A year of tidy Italian bills. One member in ten is a business."""
    random = np.random.default_rng(seed)
    business = np.repeat(np.arange(members) % 10 == 9, 12)
    season = 1 + np.outer(random.normal(0.15, 0.15, members), np.cos(np.arange(12) * np.pi / 6))
    total = (random.lognormal(5.2, 0.5, (members, 1)) * season).ravel() * np.where(business, 5, 1)
    shares = random.dirichlet([33, 31, 36], members * 12)
    return pd.DataFrame(
        {
            "member": np.repeat([f"IT001E{number:08d}" for number in range(members)], 12),
            "month": np.tile([f"2025-{month:02d}" for month in range(1, 13)], members),
            "category": np.where(business, "business", "household"),
            **dict(zip(_BANDS, (np.abs(total)[:, None] * shares).round(1).T, strict=True)),
        }
    )


def made_up_dated_bills(members: int, seed: int = 0) -> pd.DataFrame:
    """The same members, each with six bills on their own dates, about two months apart. One in five lacks a bill."""
    random, monthly = np.random.default_rng(seed), made_up_bills(members, seed)
    days = np.clip(np.linspace(0, 365, 7).round() + random.integers(-20, 21, (members, 7)), 0, 365)
    kwh = monthly[_BANDS].to_numpy().reshape(members, 6, 2, -1).sum(axis=2) * np.diff(days)[:, :, None] / (365 / 6)
    dates = np.datetime64("2025-01-01") + days.astype(int)
    bills = monthly[["member", "category"]][::2].assign(
        start=dates[:, :-1].ravel().astype(str), end=(dates[:, 1:] - 1).ravel().astype(str)
    )
    bills[_BANDS] = kwh.reshape(len(bills), -1).round(1)
    lost = (np.arange(members)[:, None] % 5 == 0) & (np.arange(6) == random.integers(1, 5, (members, 1)))
    return bills[~lost.ravel()].reset_index(drop=True)


def _baseline(path: str) -> float:
    """Seconds to read the CSV, predict 72 values per bill with k = 9, expand to members x hours, and sum."""
    from sklearn.neighbors import KNeighborsRegressor

    random = np.random.default_rng(0)
    model = KNeighborsRegressor(9).fit(random.dirichlet([33, 31, 36], 1294), random.random((1294, 72)))
    hours = pd.date_range("2025-01-01", periods=8760, freq="h")
    slot = (hours.month - 1) * 72 + np.maximum(hours.day_of_week - 4, 0) * 24 + hours.hour
    start = time.process_time()
    kwh = pd.read_csv(path)[_BANDS].to_numpy()
    total = kwh.sum(axis=1, keepdims=True)
    (model.predict(kwh / total) * total).reshape(-1, 12 * 72)[:, slot.to_numpy()].sum(axis=0)
    return time.process_time() - start


def _study(path: str, method: str) -> float:
    """Seconds for `lpcore study`, once a run on a few members has loaded the libraries and the model."""
    from lpcore.cli import main

    folder = Path(path).parent
    options = ["--out", str(folder / "out"), "--lat", "45.07", "--lon", "7.69", "--method", method]
    with contextlib.redirect_stdout(io.StringIO()), contextlib.redirect_stderr(io.StringIO()):
        for bills in (folder / f"{_FEW}.csv", Path(path)):
            start = time.process_time()
            if main(["study", str(bills), "--kwp", str(1.5 * int(bills.stem)), *options]):
                raise RuntimeError("the study failed")
    return time.process_time() - start


def _measure(folder: Path, job: str, members: int) -> tuple[float, float]:
    """Seconds and peak GB."""
    command = [sys.executable, "-m", "benchmarks.speed", job, str(folder / f"{members}.csv")]
    environment = {**os.environ, "OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
    runs = [subprocess.check_output(command, env=environment, text=True).split() for _ in range(_REPEATS)]
    seconds, gigabytes = np.array(runs, dtype=float).min(axis=0)
    return seconds, gigabytes


def peak_gigabytes() -> float:
    """On Linux, `ru_maxrss` would carry over the parent's peak."""
    status = Path("/proc/self/status")
    if status.exists():
        return int(status.read_text().split("VmHWM:")[1].split()[0]) * 1024 / 1e9
    import resource

    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e9


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder, dated = Path(name), Path(name) / "dated"
        dated.mkdir()
        for members in (_FEW, _MANY, _HUGE):
            made_up_bills(members).to_csv(folder / f"{members}.csv", index=False)
        jobs = [(job, members) for job in ("baseline", "stacking", "knn") for members in (_FEW, _MANY)]
        found = {key: _measure(folder, *key) for key in [*jobs, ("stacking", _HUGE)]}
        for members in (_FEW, _MANY):
            made_up_dated_bills(members).to_csv(dated / f"{members}.csv", index=False)
            found["dated", members] = _measure(dated, "stacking", members)
    added = {(job, members): seconds - found[job, _FEW][0] for (job, members), (seconds, _) in found.items()}
    baseline = ("baseline", _MANY)
    rows = [
        ("Plain k-NN", baseline, baseline),
        ("Study, `stacking`", ("stacking", _MANY), baseline),
        ("Study, `stacking`, own dates with gaps", ("dated", _MANY), baseline),
        ("Study, `knn`", ("knn", _MANY), baseline),
        ("Study, `stacking`", ("stacking", _HUGE), ("stacking", _MANY)),
    ]
    table = pd.DataFrame(
        [(title, f"{key[1]:,}", added[key], added[key] / added[to], found[key][1]) for title, key, to in rows],
        columns=["Run", "Members", "Added CPU time (s)", "Ratio", "Peak memory (GB)"],
    )
    write_block("speed", markdown(table, 2))


if __name__ == "__main__":
    if len(sys.argv) == 1:
        main()
    else:
        job, path = sys.argv[1:]
        print(_baseline(path) if job == "baseline" else _study(path, job), peak_gigabytes())
