"""Where no country's rules are built in, each shared kWh earns a value that the user gives."""

from lpcore.planning.schemes.base import Scheme
from lpcore.words import Message


class Flat(Scheme):
    name = "flat"
    title = Message("Flat value per shared kWh")
    uses_flat_value = True
    summary = Message("No country's rule is applied: a shared kWh is sold, and earns the flat value on top.")


SCHEME = Flat
