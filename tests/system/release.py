"""The releases, built from the history, for tests that run them beside the code of today."""

import fcntl
import os
import shutil

import pytest

from harness import BUILD, ROOT, run

COMMITS = {"1.0.0": "499e1d8", "1.1.0": "7e9ed12"}
# The sanitizers and warnings of this build are not the release's.
ENV = {name: value for name, value in os.environ.items()
       if not name.startswith(("MAKE", "MFLAGS")) and name not in ("SANITIZE", "WERROR", "BUILD")}


class Release:
    def __init__(self, version):
        self.version = version
        self.source = BUILD / f"release-{version}"
        self.build = self.source / "build"
        self.evorond = self.build / "evorond"
        self.evoronctl = self.build / "evoronctl"


def is_in_history(version):
    command = "git", "-C", ROOT, "cat-file", "-e", f"{COMMITS[version]}^{{commit}}"
    return shutil.which("git") and run(*command, expect=None).returncode == 0


def built_release(version):
    """Builds it once under the build folder. Skips the test where there is no history."""
    if not is_in_history(version):
        pytest.skip(f"release {version} (commit {COMMITS[version]}) is not in the history")
    release = Release(version)
    release.source.mkdir(parents=True, exist_ok=True)
    with open(release.source / "lock", "w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        archive = release.source / "source.tar"
        if not (release.source / "built").exists():
            run("git", "-C", ROOT, "archive", "--output", archive, COMMITS[version])
            run("tar", "-C", release.source, "-xf", archive)
            # Without -g the code is the same, and comes sooner.
            run("make", "-s", f"-j{os.cpu_count()}", "-C", release.source, "CFLAGS=-O2", env=ENV,
                timeout=1800)
            (release.source / "built").touch()
    return release


def since(version):
    """Marks a test whose `release` must be this one or a later one."""
    versions = list(COMMITS)
    return pytest.mark.parametrize("release", versions[versions.index(version):], indirect=True)


def assert_keeps(new, old, where="reply"):
    """Fields may be added, ages run on, and numbers may differ in their last bits."""
    if isinstance(old, dict):
        for key in old:
            assert key in new, f"{where} lacks {key}"
            if key != "age":
                assert_keeps(new[key], old[key], f"{where}.{key}")
    elif isinstance(old, list):
        assert len(new) == len(old), where
        for index, (new_item, old_item) in enumerate(zip(new, old)):
            assert_keeps(new_item, old_item, f"{where}[{index}]")
    else:
        assert new == (pytest.approx(old, abs=1e-6) if isinstance(old, float) else old), where
