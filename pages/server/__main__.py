"""What `lpcore app` runs: Streamlit's own command, prepared before the first visitor comes."""

import gc

# Imports make no garbage to speak of, and looking for it takes a fifth of their time. The warm-up ends the pause.
gc.disable()

from streamlit.runtime.pages_manager import PagesManager  # noqa: E402
from streamlit.web.cli import main  # noqa: E402

from pages.server.startup import prepare  # noqa: E402

prepare()
# Otherwise a first visit by a deep link would run that page before app.py.
PagesManager.uses_pages_directory = False
main(prog_name="streamlit")
