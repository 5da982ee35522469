"""Builds the releases from the repository's history."""
import os
import shutil
import subprocess
from collections import namedtuple

from programs import SOURCE

Release = namedtuple("Release", "source prefix")
COMMITS = (SOURCE / "tests/compat/releases").read_text().split()


def run(folder, *command):
    environment = {name: value for name, value in os.environ.items() if "MAKE" not in name}
    subprocess.run(command, cwd=folder, env=environment, check=True, stdout=subprocess.DEVNULL)


def is_in_history(commit):
    return subprocess.run(["git", "-C", SOURCE, "cat-file", "-e", commit]).returncode == 0


def source(commit, folder):
    """Unpacks it, ready to be configured."""
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True)
    archive = subprocess.check_output(["git", "-C", SOURCE, "archive", commit])
    subprocess.run(["tar", "-x"], input=archive, cwd=folder, check=True)
    run(folder, "autoreconf", "-i")
    return folder


def installed(commit, folder, optimisation):
    """Builds and installs it under `folder`, unless that has been done."""
    release = Release(folder / "source", folder / "prefix")
    if not (folder / "done").exists():
        run(source(commit, release.source), "./configure", "--quiet",
            "--disable-dependency-tracking", f"CFLAGS={optimisation}", "UPDATE_DESKTOP_CACHES=no",
            f"--prefix={release.prefix}")
        run(release.source, "make", "-s", f"-j{os.cpu_count()}", "install")
        (folder / "done").touch()
    return release
