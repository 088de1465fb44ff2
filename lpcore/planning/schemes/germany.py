"""Germany's energy sharing over the grid (EnWG 42c, from June 2026)."""

from lpcore.planning.schemes.base import Scheme
from lpcore.words import Message


class Germany(Scheme):
    name = "germany"
    title = Message("German energy sharing")
    countries = ("DE",)
    saved = ("energy_eur_per_kwh",)
    summary = Message(
        "In Germany a kWh shared over the grid saves the supplier's energy price alone, and is not also sold. Within "
        "one building more is saved: enter the whole price per kWh as the energy price."
    )


SCHEME = Germany
