"""What a shared kWh earns, by country. Each file here but `base` defines one `Scheme`, under the name `SCHEME`."""

import pkgutil
from collections.abc import Iterable
from importlib import import_module

from lpcore.errors import InputError
from lpcore.planning.schemes.base import Scheme
from lpcore.words import Message


def found() -> dict[str, type[Scheme]]:
    """The scheme of each file by its name. The one for all other countries comes last."""
    files = [module.name for module in pkgutil.iter_modules(__path__) if module.name != "base"]
    schemes = [import_module(f"{__name__}.{file}").SCHEME for file in files]
    return {scheme.name: scheme for scheme in sorted(schemes, key=lambda scheme: not scheme.countries)}


SCHEMES = found()


def usual_scheme(country: str) -> type[Scheme]:
    """The scheme of the country with this ISO code, or else the one that names no country."""
    own = [scheme for scheme in SCHEMES.values() if country in scheme.countries]
    return own[0] if own else next(scheme for scheme in SCHEMES.values() if not scheme.countries)


def find_region(name: str) -> tuple[type[Scheme], str]:
    """The scheme that has a region of this name, and that region's own spelling."""
    for scheme in SCHEMES.values():
        if region := scheme.region_named(name):
            return scheme, region
    known = ", ".join(region for scheme in SCHEMES.values() for region in scheme.regions)
    raise InputError(Message("unknown region {name}: choose from {choices}", name=repr(name), choices=known))


def changed_rules(overrides: Iterable[tuple[str, float]]) -> tuple[tuple[str, float], ...]:
    """Check overrides of any scheme's rule values, and return those that differ from the shipped ones, by name."""
    overrides = tuple(overrides)
    shipped = {name: rule.value for scheme in SCHEMES.values() for name, rule in scheme.rules().items()}
    for name, _ in overrides:
        if name not in shipped:
            cause = Message("unknown rule {name}: choose from {choices}", name=repr(name), choices=", ".join(shipped))
            raise InputError(cause)
    values = {name: value for scheme in SCHEMES.values() for name, value in scheme(overrides).values.items()}
    return tuple(sorted(values.items() - shipped.items()))
