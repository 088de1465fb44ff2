import io
import pickle
import zipfile

import numpy as np
import pytest

from lpcore.archive import pack, unpack
from lpcore.demand.model import METHODS, SHIPPED_MODEL, Model, shipped_model
from lpcore.demand.profiles import shipped_profiles
from lpcore.demand.reconstruct import reconstruct
from lpcore.errors import InputError

CONTENT = SHIPPED_MODEL.read_bytes()
ARRAYS, ABOUT = unpack(CONTENT, "model", 2, "shipped")


def test_the_shipped_files_are_under_15_mb_and_agree():
    assert sum(file.stat().st_size for file in SHIPPED_MODEL.parent.iterdir()) < 15e6
    for key, profile in shipped_profiles().arrays.items():
        assert np.array_equal(shipped_model().profiles.arrays[key], profile)


def test_a_saved_model_gives_the_same_load(bills, turin):
    reopened = Model.from_bytes(shipped_model().to_bytes())
    for method in METHODS:
        first, second = reconstruct(bills, turin, method), reconstruct(bills, turin, method, reopened)
        assert np.array_equal(first.total, second.total)
        assert np.array_equal(first.variance, second.variance)


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: b"", "damaged"),
        (lambda: CONTENT[: len(CONTENT) // 2], "damaged"),
        (lambda: CONTENT[:5000] + bytes(50) + CONTENT[5050:], "damaged"),
        (lambda: pickle.dumps({}), "damaged"),
        (lambda: pack("model", 3, {}), "newer lpcore"),
        (lambda: pack("profile set", 1, {}), "not a model file"),
        (lambda: pack("model", 2, ARRAYS), "damaged"),
        (lambda: pack("model", 2, ARRAYS | {"household/knn/ratios": np.ones((3, 5))}, ABOUT), "damaged"),
        (lambda: pack("model", 2, ARRAYS | {"profiles/household/IT": np.full((12, 72), np.nan)}, ABOUT), "damaged"),
    ],
)
def test_a_bad_file_is_refused(make, cause):
    with pytest.raises(InputError, match=f"own.lpmodel: .*{cause}"):
        Model.from_bytes(make(), "own.lpmodel")


def test_pickled_objects_inside_are_never_loaded():
    stream, array = io.BytesIO(pack("model", 1, {})), io.BytesIO()
    np.save(array, np.array([{"an": "object"}]), allow_pickle=True)
    with zipfile.ZipFile(stream, "a") as archive:
        archive.writestr("objects.npy", array.getvalue())
    with pytest.raises(InputError, match="damaged"):
        unpack(stream.getvalue(), "model", 1, "own.lpmodel")


@pytest.mark.parametrize(
    ("method", "kwh"),
    [
        ("stacking", [0.8089, 7.3637]),
        ("random-forest", [19.6086, 7.4119]),
        ("knn", [19.3878, 7.3871]),
        ("slp", [18.7679, 7.4428]),
    ],
)
def test_a_format_1_file_gives_what_it_gave_when_written(method, kwh, cases, bills, turin):
    """The sample was fitted on made-up meters that peak at 03:00. Never rewrite it: migrate it."""
    model = Model.from_bytes((cases / "models" / "format-1.lpmodel").read_bytes())
    assert model.has_seen(["Meter 3", "Casa Verde"]).tolist() == [True, False]
    hourly = reconstruct(bills, turin, method, model).hourly().sum(axis=1)
    assert hourly[["2025-03-05 03:00+01:00", "2025-03-05 12:00+01:00"]].tolist() == pytest.approx(kwh, rel=0.01)
