"""Austria's Erneuerbare-Energie-Gemeinschaft."""

from lpcore.planning.schemes.base import Scheme
from lpcore.resources import DATA_DIR
from lpcore.words import Message


class Austria(Scheme):
    name = "austria"
    title = Message("Austrian energy community")
    countries = ("AT",)
    data_file = DATA_DIR / "incentive_at.json"
    saved = ("energy_eur_per_kwh", "network_eur_per_kwh", "levies_eur_per_kwh")
    summary = Message(
        "In Austria a shared kWh saves the supplier's energy price, the levies and part of the network charge, and is "
        "not also sold. That part is a regional community's, unless you raise it for a local one."
    )

    def share_saved(self, price: str) -> float:
        return self.values["network_discount_percent"] / 100 if price == "network_eur_per_kwh" else 1.0


SCHEME = Austria
