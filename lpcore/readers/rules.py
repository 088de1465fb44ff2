"""A user's own values for a scheme's rules."""

import json
from pathlib import Path

from lpcore.errors import InputError
from lpcore.planning.schemes import SCHEMES, changed_rules
from lpcore.readers.source import Source, one_source
from lpcore.words import Message


def read_rules(file: str | Path | Source) -> tuple[tuple[str, float], ...]:
    """The overrides for `Plan.rules` in a JSON file: `{"name": number}`, or an edited copy of a shipped file."""
    source = one_source(file)
    try:
        content = json.loads(source.content)
        entries = content.get("values", content).items()
        if "regions" in content and content["regions"] not in [s.data().get("regions") for s in SCHEMES.values()]:
            raise InputError(Message("the lists of regions cannot be changed: change north_term or centre_term"))
        return changed_rules((name, entry["value"] if isinstance(entry, dict) else entry) for name, entry in entries)
    except InputError as error:
        raise InputError(error.problems[0].cause, source.name) from None
    except json.JSONDecodeError as error:
        raise InputError(Message("not valid JSON: {fault}", fault=error.msg), source.name, error.lineno) from None
    except (AttributeError, KeyError, UnicodeError):
        cause = Message("rules must be JSON such as {example}", example='{"network_refund": 10.57}')
        raise InputError(cause, source.name) from None
