"""A whole study as one versioned file of JSON and plain arrays. Opening one never runs code."""

from dataclasses import dataclass, field, fields
from datetime import date, timezone
from typing import Any
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd

from lpcore.archive import Arrays, pack, refusing_damage, unpack
from lpcore.community.bills import Bills
from lpcore.community.readings import Readings
from lpcore.community.site import Site
from lpcore.community.tariffs import Rule, Tariff
from lpcore.demand.added import AddedMember
from lpcore.demand.model import Model
from lpcore.end_uses.what_if import WhatIf
from lpcore.errors import InputError, Problem, Remark
from lpcore.memo import Memo
from lpcore.planning.plan import Plan
from lpcore.sharing.keys import POOLED, Coefficients, rule_in
from lpcore.sharing.within_hour.settlement import Settlement
from lpcore.solar.plant import Plant
from lpcore.solar.weather import Production, Weather
from lpcore.study import Study, run_study
from lpcore.words import Message, Money

SUFFIX = ".lpstudy"
_KIND, _VERSION = "study", 2
_MAX_BYTES = 1_000_000_000
RECORDS: dict[str, type] = {
    "study": Study,
    "bills": Bills,
    "tariff": Tariff,
    "rule": Rule,
    "problem": Problem,
    "remark": Remark,
    "money": Money,
    "site": Site,
    "plant": Plant,
    "weather": Weather,
    "production": Production,
    "readings": Readings,
    "added_member": AddedMember,
    "what_if": WhatIf,
    "settlement": Settlement,
    "coefficients": Coefficients,
}
"""The only classes that a file can name. Their field names are part of the format."""
_TAGS = {record: tag for tag, record in RECORDS.items()}


@dataclass(frozen=True, eq=False)
class SavedStudy:
    """What a study file holds. `notes` says if this lpcore gives another result than the one that saved it."""

    study: Study
    plan: Plan = field(default_factory=Plan)
    simulated: bool = False
    notes: tuple[str, ...] = ()


def save_study(study: Study, plan: Plan | None = None, simulated: bool = False, memo: Memo | None = None) -> bytes:
    """The content of a study file. It holds the members' bills, so it is personal data."""
    writer = _Writer()
    about = {
        "study": writer.value(study),
        "plan": (plan or Plan()).to_dict(),
        "simulated": simulated,
        "shared_kwh": float(run_study(study, memo).flows.shared.sum()),
    }
    if sum(array.nbytes for array in writer.arrays.values()) > 0.9 * _MAX_BYTES:
        raise InputError(Message("this study is too large to save: keep the readings of fewer members"))
    return pack(_KIND, _VERSION, writer.arrays, about)


def load_study(content: bytes, file: str = "study", memo: Memo | None = None) -> SavedStudy:
    """Open a study file, and run it to be sure that it is whole. A damaged or newer one raises `InputError`."""
    arrays, about = unpack(content, _KIND, _VERSION, file, _MAX_BYTES, {1: _shared_as_saved})
    with refusing_damage(_KIND, file):
        try:
            study, plan = _Reader(arrays).value(about["study"]), Plan.from_dict(about["plan"])
            now = run_study(study, memo).summary["shared_kwh"]
        except InputError as error:
            raise InputError(Message("this study cannot be opened: {cause}", cause=error.message), file) from error
        then = about["shared_kwh"]
        note = Message(
            "When it was saved, this study shared {then:,.0f} kWh over its months. From the same inputs, this "
            "version of lpcore finds {now:,.0f} kWh.",
            then=then,
            now=now,
        )
        return SavedStudy(study, plan, bool(about["simulated"]), (note,) if abs(now - then) >= 1 else ())


def _shared_as_saved(arrays: Arrays, about: dict[str, Any]) -> tuple[Arrays, dict[str, Any]]:
    """Format 1 pooled production in every country, and by the hour unless it had a settlement."""
    study = about["study"]["fields"]
    rule = rule_in(study["site"]["fields"]["country"])
    if rule.keys != POOLED:
        study["keys"] = POOLED
    if rule.minutes != 60 and study.get("settlement") is None:
        study["settlement"] = {"is": "settlement", "fields": {"minutes": 60}}
    return arrays, about


class _Writer:
    """Turns values into JSON, and collects their arrays. A JSON object names its kind under `is`."""

    def __init__(self) -> None:
        self.arrays: Arrays = {}

    def value(self, value: Any) -> Any:
        match value:
            case np.generic():
                return value.item()
            case Message():
                values = {name: self.value(item) for name, item in value.values.items()}
                return {"is": "message", "forms": list(value.forms), "values": values}
            case date():
                return {"is": "time", "iso": value.isoformat()}
            case None | str() | int() | float():
                return value
            case tuple() | list():
                return [self.value(item) for item in value]
            case bytes():
                return {"is": "bytes", "array": self._array(np.frombuffer(value, np.uint8))}
            case Model():
                return {"is": "model", "file": self.value(value.to_bytes())}
            case pd.Series():
                return {"is": "series", "index": self._column(value.index), "values": self._column(value)}
            case pd.DataFrame():
                axes = {"index": self._column(value.index), "columns": self._column(value.columns)}
                return {"is": "table", **axes, "values": [self._column(column) for _, column in value.items()]}
        if type(value) not in _TAGS:
            raise InputError(Message("a study file cannot hold a {kind}", kind=type(value).__name__))
        values = {f.name: self.value(getattr(value, f.name)) for f in fields(value)}
        return {"is": _TAGS[type(value)], "fields": values}

    def _array(self, array: np.ndarray) -> str:
        name = str(len(self.arrays))
        self.arrays[name] = array
        return name

    def _column(self, column: pd.Series | pd.Index) -> dict[str, Any]:
        dtype, stored = column.dtype, {"name": self.value(column.name)}
        if isinstance(dtype, pd.DatetimeTZDtype):
            stored["zone"] = str(dtype.tz) if isinstance(dtype.tz, ZoneInfo | timezone) else "UTC"
            array = pd.DatetimeIndex(column).tz_convert(None).to_numpy()
        elif isinstance(dtype, np.dtype) and dtype.kind != "O":
            array = column.to_numpy()
        else:
            array, labels = pd.factorize(column)
            stored |= {"labels": self.value(list(labels)), "dtype": str(dtype)}
        return {**stored, "array": self._array(array)}


class _Reader:
    """The reverse of `_Writer`."""

    def __init__(self, arrays: Arrays) -> None:
        self.arrays = arrays

    def value(self, stored: Any) -> Any:
        match stored:
            case list():
                return tuple(map(self.value, stored))
            case {"is": "message"}:
                values = {name: self.value(item) for name, item in stored["values"].items()}
                return Message.restored(tuple(stored["forms"]), values)
            case {"is": "time"}:
                return pd.Timestamp(stored["iso"])
            case {"is": "bytes"}:
                return self.arrays[stored["array"]].tobytes()
            case {"is": "model"}:
                return Model.from_bytes(self.value(stored["file"]), Message("its model"))
            case {"is": "series"}:
                return self._column(stored["values"]).to_series(index=self._column(stored["index"]))
            case {"is": "table"}:
                table = pd.DataFrame(dict(enumerate(map(self._column, stored["values"]))))
                return table.set_axis(self._column(stored["index"])).set_axis(self._column(stored["columns"]), axis=1)
            case dict():
                return RECORDS[stored["is"]](**{name: self.value(item) for name, item in stored["fields"].items()})
        return stored

    def _column(self, stored: dict[str, Any]) -> pd.Index:
        values, dtype = self.arrays[stored["array"]], stored.get("dtype")
        if "labels" in stored:
            # A missing value has the code -1.
            values = np.array([*stored["labels"], None], dtype=object)[values]
        column = pd.Index(values, dtype=dtype, name=stored["name"])
        return column.tz_localize("UTC").tz_convert(stored["zone"]) if "zone" in stored else column
