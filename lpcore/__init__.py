"""Hourly load and shared energy of a renewable energy community, from monthly bills.

The names here are the public API (docs/reference.md). Each is imported on first use, so that start-up stays quick.
"""

import importlib
from typing import Any

_HOMES = {
    "errors": ("InputError",),
    "readers.bills": ("read_bills",),
    "readers.meters": ("read_meters",),
    "readers.weather": ("read_weather",),
    "readers.production": ("read_production",),
    "community.tariffs": ("get_tariff",),
    "solar.places": ("locate",),
    "solar.plant": ("Plant",),
    "study": ("Study", "run_study"),
    "training.scoring": ("score_study",),
    "planning.plan": ("Plan",),
    "planning.appraisal": ("appraise",),
    "planning.sizing": ("size_plant",),
    "study_file": ("save_study", "load_study"),
    "training.own_model": ("train",),
    "demand.model": ("Model",),
}
_HOME_OF = {name: module for module, names in _HOMES.items() for name in names}
__all__ = list(_HOME_OF)


def __getattr__(name: str) -> Any:
    if name not in _HOME_OF:
        raise AttributeError(f"module 'lpcore' has no attribute {name!r}")
    return getattr(importlib.import_module(f"lpcore.{_HOME_OF[name]}"), name)


def __dir__() -> list[str]:
    return __all__
