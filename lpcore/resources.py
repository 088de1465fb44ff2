"""Where the shipped files are. The dashboard's are inside the package once installed, and beside it in a checkout."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent
APP_DIR = _PACKAGE / "_app" if (_PACKAGE / "_app" / "app.py").exists() else _PACKAGE.parent
ASSETS_DIR = APP_DIR / "assets"
DATA_DIR = _PACKAGE / "data"
