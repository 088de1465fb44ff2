"""Spain's autoconsumo colectivo (RD 244/2019)."""

from lpcore.planning.schemes.base import Scheme
from lpcore.resources import DATA_DIR
from lpcore.words import Message


class Spain(Scheme):
    name = "spain"
    title = Message("Spanish collective self-consumption")
    countries = ("ES",)
    data_file = DATA_DIR / "incentive_es.json"
    saved = ("retail_eur_per_kwh",)
    summary = Message(
        "In Spain a shared kWh saves the member's retail price, and is not also sold. Up to 100 kW, each member's "
        "surplus is credited on their bill, to no more than that month's energy from the grid. Above that it is sold."
    )

    @property
    def credit_up_to_kw(self) -> float:
        return self.values["credit_up_to_kw"]


SCHEME = Spain
