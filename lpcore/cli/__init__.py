"""The `lpcore` command. Each subcommand is a module with `add_arguments(parser)` and `run(arguments)`."""

import argparse
import importlib
import io
import os
import sys
from collections.abc import Sequence

from lpcore.errors import InputError

_COMMANDS = {
    "app": "start the dashboard; further options go to Streamlit",
    "study": "reconstruct the load from bills and work out shared energy",
    "bills": "print bills as the tidy table",
    "meters": "print meter readings as the tidy hourly table",
    "production": "print a plant's own production by the hour",
    "prices": "print market prices by the hour",
    "train": "fit the methods to your own meters and write a model file",
}


def main(argv: Sequence[str] | None = None) -> int:
    """Run a subcommand. Results go to standard output, and bad input gives exit code 2."""
    words = list(sys.argv[1:] if argv is None else argv)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="replace")
    parser = argparse.ArgumentParser(prog="lpcore", description="Shared energy of a community, from monthly bills.")
    commands = parser.add_subparsers(dest="command", required=True)
    parsers = {name: commands.add_parser(name, help=text, description=text) for name, text in _COMMANDS.items()}
    # Only the chosen subcommand is imported, so that none waits for the others' libraries.
    name = parser.parse_args(words[:1]).command if not words or words[0] not in _COMMANDS else words[0]
    command = importlib.import_module(f"lpcore.cli.{name}")
    try:
        if name == "app":
            return command.start(words[1:])
        command.add_arguments(parsers[name])
        command.run(parser.parse_args(words))
        sys.stdout.flush()
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except (InputError, OSError) as error:
        print(f"lpcore {name}: error: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130
    return 0
