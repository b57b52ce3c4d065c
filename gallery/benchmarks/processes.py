"""Run a program as a user would, for the benchmarks that time a whole process."""

import os
import subprocess

from gallery.reports import ROOT

# As after an install, Python keeps its byte code, buffers its output and has the default engine.
UNSET = "PYTHONDONTWRITEBYTECODE", "PYTHONUNBUFFERED", "AUXPROJ_ENGINE"


def run(command, output=os.devnull, **variables):
    """Run a command, with its output going to a file and with extra environment variables."""
    environment = {name: value for name, value in os.environ.items() if name not in UNSET}
    with open(output, "wb") as file:
        subprocess.run(command, stdout=file, env=environment | variables, cwd=ROOT, check=True)
