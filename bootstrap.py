"""Set up and start lpcore with nothing but Python: `python bootstrap.py COMMAND`.

  run     opens the dashboard
  test    runs the tests
  lint    checks style, formatting, types and imports
  check   does lint, then test

Further arguments go to Streamlit or to pytest.
"""

import hashlib
import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
LINT = [
    ["-m", "ruff", "check", "."],
    ["-m", "ruff", "format", "--check", "."],
    ["-m", "mypy"],
    # import-linter has no `python -m`, and the first line of its script names the folder it was installed in.
    ["-c", "from importlinter.cli import lint_imports_command as main; main()", "--no-cache"],
]
TEST = ["-m", "pytest"]
COMMANDS = {
    "run": (".", [["-m", "lpcore", "app"]]),
    "test": (".[test]", [TEST]),
    "lint": (".[test,lint]", LINT),
    "check": (".[test,lint]", [*LINT, TEST]),
}
"""What each command installs, and the arguments to Python of each of its steps."""


def install(command: str) -> None:
    """Install what `command` needs into .venv, unless this folder's current requirements are there already."""
    wanted = hashlib.sha256(
        bytes(ROOT) + (ROOT / "requirements.txt").read_bytes() + (ROOT / "pyproject.toml").read_bytes()
    ).hexdigest()
    stamp = VENV / f"installed-{command}"
    if PYTHON.exists() and stamp.exists() and stamp.read_text() == wanted:
        return
    print("Installing into .venv. The first time takes a few minutes.", flush=True)
    if not PYTHON.exists() or subprocess.run([PYTHON, "-m", "pip", "--version"], capture_output=True).returncode:
        venv.create(VENV, with_pip=True, symlinks=os.name != "nt")
    pip = [str(PYTHON), "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    subprocess.run([*pip, "--editable", COMMANDS[command][0]], cwd=ROOT, check=True)
    stamp.write_text(wanted)


def main(arguments: list[str]) -> int:
    if sys.version_info < (3, 11):  # noqa: UP036 - this script is what an older Python meets first
        sys.exit("lpcore needs Python 3.11 or later: https://www.python.org/downloads/")
    if not arguments or arguments[0] not in COMMANDS:
        print(__doc__, file=sys.stderr)
        return 2
    try:
        install(arguments[0])
    except (subprocess.CalledProcessError, OSError) as error:
        sys.exit(f"The installation failed ({error}). Check the internet connection and run this again.")
    *steps, last = COMMANDS[arguments[0]][1]
    try:
        for step in [*steps, [*last, *arguments[1:]]]:
            if status := subprocess.call([str(PYTHON), *step], cwd=ROOT):
                return status
    except KeyboardInterrupt:
        return 130
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
