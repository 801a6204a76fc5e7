"""Where all state lives. This module is light, so the launcher can start the web server at once."""

import os
from pathlib import Path

import platformdirs

VARIABLE = "STRESSBOARD_HOME"
JOBS_FILE = "jobs.sqlite"


def home_folder() -> Path:
    chosen = os.environ.get(VARIABLE) or platformdirs.user_data_dir("stressboard", False)
    return Path(chosen).expanduser().resolve()
