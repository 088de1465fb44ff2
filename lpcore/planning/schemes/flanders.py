"""Flanders' energiedelen."""

from lpcore.planning.schemes.base import Scheme
from lpcore.words import Message


class Flanders(Scheme):
    name = "flanders"
    title = Message("Flemish energy sharing")
    countries = ("BE",)
    saved = ("energy_eur_per_kwh",)
    summary = Message(
        "In Flanders a shared kWh is taken to save the supplier's energy price alone, and is not also sold. Suppliers "
        "may charge a yearly fee. Wallonia and Brussels have other charges."
    )


SCHEME = Flanders
