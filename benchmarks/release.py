"""Installing a commit of this repository beside the working tree, to measure against."""

import subprocess
import sys
from pathlib import Path

from platformdirs import user_cache_path

ROOT = Path(__file__).parents[1]
RELEASE = "d71f01a"


def git(*arguments: str | Path) -> str:
    return subprocess.check_output(["git", "-C", ROOT, *arguments], text=True)


def install(revision: str = RELEASE) -> Path:
    """The folder of a clone at `revision`, with its own `.venv`. It is kept for the next time."""
    commit = git("rev-parse", "--short", revision).strip()
    folder = user_cache_path("qthunt") / "benchmarks" / commit
    if not (done := folder / ".venv" / ".installed").exists():
        if not folder.exists():
            git("clone", "--quiet", "--no-checkout", ROOT, folder)
        subprocess.check_call(["git", "-C", folder, "checkout", "--quiet", commit])
        subprocess.check_call([sys.executable, "-m", "venv", folder / ".venv"])
        subprocess.check_call([folder / ".venv/bin/pip", "install", "--quiet", "--editable", folder, "psutil"])
        done.touch()
    return folder
