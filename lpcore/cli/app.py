"""`lpcore app`: the dashboard."""

import os
import subprocess
import sys

from lpcore.resources import APP_DIR

_DEFAULTS = {
    # Sessions already run side by side, so threads inside each would only compete.
    "OMP_NUM_THREADS": "1",
    "OPENBLAS_NUM_THREADS": "1",
    # Every redraw is a new thread. With a heap for each, freed memory would not go back to the system.
    "MALLOC_ARENA_MAX": "1",
    "ARROW_DEFAULT_MEMORY_POOL": "system",
}


def start(options: list[str]) -> int:
    """Run Streamlit, which reads `.streamlit/config.toml` beside the script."""
    # -P keeps a `pages` folder in the user's own directory from standing in for ours.
    command = [sys.executable, "-P", "-m", "streamlit", "run", str(APP_DIR / "app.py"), *options]
    path = os.pathsep.join(filter(None, (str(APP_DIR), os.environ.get("PYTHONPATH"))))
    environment = {**_DEFAULTS, **os.environ, "PYTHONPATH": path}
    if os.name != "nt":
        os.execve(sys.executable, command, environment)
    return subprocess.call(command, env=environment)
