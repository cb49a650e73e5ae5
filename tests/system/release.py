"""Release 1.0.0, built from the history, for tests that run it beside the code of today."""

import fcntl
import os
import shutil

import pytest

from harness import BUILD, ROOT, run

COMMIT = "499e1d8"
# The sanitizers and warnings of this build are not the release's.
ENV = {name: value for name, value in os.environ.items()
       if not name.startswith(("MAKE", "MFLAGS")) and name not in ("SANITIZE", "WERROR", "BUILD")}


class Release:
    def __init__(self, folder):
        self.source = folder
        self.build = folder / "build"
        self.evorond = self.build / "evorond"
        self.evoronctl = self.build / "evoronctl"


def is_in_history():
    return shutil.which("git") and run("git", "-C", ROOT, "cat-file", "-e", f"{COMMIT}^{{commit}}",
                                       expect=None).returncode == 0


def built_release():
    """Builds it once under the build folder. Skips the test where there is no history."""
    if not is_in_history():
        pytest.skip(f"release 1.0.0 (commit {COMMIT}) is not in the history")
    release = Release(BUILD / "release-1.0.0")
    release.source.mkdir(parents=True, exist_ok=True)
    with open(release.source / "lock", "w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        archive = release.source / "source.tar"
        if not (release.source / "built").exists():
            run("git", "-C", ROOT, "archive", "--output", archive, COMMIT)
            run("tar", "-C", release.source, "-xf", archive)
            run("make", "-s", f"-j{os.cpu_count()}", "-C", release.source, env=ENV, timeout=1800)
            (release.source / "built").touch()
    return release
