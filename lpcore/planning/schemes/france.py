"""France's autoconsommation collective (Code de l'énergie L315-2 to 4, as of April 2026)."""

from lpcore.planning.schemes.base import Scheme
from lpcore.words import Message


class France(Scheme):
    name = "france"
    title = Message("French collective self-consumption")
    countries = ("FR",)
    saved = ("energy_eur_per_kwh", "levies_eur_per_kwh")
    summary = Message(
        "In France a shared kWh saves the supplier's energy price and, under 1 MWp, the excise. Network charges stay "
        "due, and it is not also sold."
    )


SCHEME = France
