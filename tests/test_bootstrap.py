"""The steps of `python bootstrap.py check`, with nothing installed or run."""

import bootstrap


def steps_of(arguments, monkeypatch, failing=None):
    ran = []

    def call(command, cwd):
        ran.append(" ".join(command[1:]))
        return 3 if failing in command else 0

    monkeypatch.setattr(bootstrap, "install", lambda command: None)
    monkeypatch.setattr(bootstrap.subprocess, "call", call)
    return bootstrap.main(arguments), ran


def test_check_is_lint_and_then_test(monkeypatch):
    _, lint = steps_of(["lint"], monkeypatch)
    assert steps_of(["check", "-x"], monkeypatch) == (0, [*lint, "-m pytest -x"])


def test_check_stops_at_the_first_failure(monkeypatch):
    assert steps_of(["check"], monkeypatch, "mypy") == (3, ["-m ruff check .", "-m ruff format --check .", "-m mypy"])
