"""Builds and installs each release from the repository's history, once."""
import os
import shutil
import subprocess
from collections import namedtuple
from pathlib import Path

import pytest

from programs import BUILD, SOURCE

Release = namedtuple("Release", "source prefix")
COMMITS = (Path(__file__).parent / "releases").read_text().split()


def build(commit, release):
    shutil.rmtree(release.source, ignore_errors=True)
    release.source.mkdir(parents=True)
    archive = subprocess.check_output(["git", "-C", SOURCE, "archive", commit])
    subprocess.run(["tar", "-x"], input=archive, cwd=release.source, check=True)
    environment = {name: value for name, value in os.environ.items() if "MAKE" not in name}
    for command in (["autoreconf", "-i"],
                    ["./configure", "--quiet", "--disable-dependency-tracking", "CFLAGS=-O0",
                     "UPDATE_DESKTOP_CACHES=no", f"--prefix={release.prefix}"],
                    ["make", "-s", f"-j{os.cpu_count()}", "install"]):
        subprocess.run(command, cwd=release.source, env=environment, check=True)


@pytest.fixture(scope="session", params=COMMITS, ids=lambda commit: commit[:7])
def release(request):
    folder = BUILD / "tests/compat/built" / request.param[:7]
    made = Release(folder / "source", folder / "prefix")
    if not (folder / "done").exists():
        if subprocess.run(["git", "-C", SOURCE, "cat-file", "-e", request.param]).returncode:
            pytest.skip("this tree does not have the release's commit")
        build(request.param, made)
        (folder / "done").touch()
    return made
