import sys

import pytest

from machine import Machine


@pytest.fixture(scope="session")
def machine(tmp_path_factory):
    with Machine(tmp_path_factory.mktemp("vm")) as booted:
        yield booted


@pytest.fixture
def vm(machine):
    for name in ("log", "recording"):
        (machine.share / name).unlink(missing_ok=True)
    yield machine
    if (machine.share / "log").exists():
        print(machine.log(), file=sys.stderr)
