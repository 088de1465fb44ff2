"""Portugal's autoconsumo coletivo (DL 15/2022)."""

from lpcore.planning.schemes.base import Scheme
from lpcore.words import Message


class Portugal(Scheme):
    name = "portugal"
    title = Message("Portuguese collective self-consumption")
    countries = ("PT",)
    saved = ("energy_eur_per_kwh", "levies_eur_per_kwh")
    summary = Message(
        "In Portugal a shared kWh saves the supplier's energy price and part of the access tariff, and is not also "
        "sold. Enter that part as the levies saved. We could not confirm its size or how long it lasts."
    )


SCHEME = Portugal
