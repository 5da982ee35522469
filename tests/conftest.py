"""Shared by all Python tests: the import path of tests/support, and TAP output for Automake."""
import contextlib
import sys
import tempfile
from pathlib import Path

import pytest

sys.path.insert(0, str(Path(__file__).parent / "support"))
pytest.register_assert_rewrite("private_daemon")

from private_daemon import Daemon  # noqa: E402


@pytest.fixture
def start_daemon():
    """Starts private daemons, as Daemon does but for its folder, and checks that each ends well."""
    with contextlib.ExitStack() as stack:
        def start(*arguments, folder=None, **options):
            # Not pytest's own folders, whose paths can be too long for a socket.
            folder = folder or stack.enter_context(tempfile.TemporaryDirectory(prefix="smafd-"))
            daemon = Daemon(folder, *arguments, **options)
            stack.callback(daemon.stop)
            return daemon
        yield start


@pytest.fixture
def daemon(start_daemon):
    return start_daemon()


class Tap:
    """Collects one result a test, and prints them after pytest's own report."""

    def __init__(self):
        self.results = {}

    def pytest_runtest_logreport(self, report):
        if self.results.get(report.nodeid, "passed") == "passed":
            self.results[report.nodeid] = report.outcome

    @pytest.hookimpl(trylast=True)
    def pytest_unconfigure(self):
        print(f"1..{len(self.results)}")
        for number, (name, outcome) in enumerate(self.results.items(), 1):
            verdict = "not ok" if outcome == "failed" else "ok"
            directive = " # SKIP" if outcome == "skipped" else ""
            print(f"{verdict} {number} - {name.split('::')[-1].replace('#', '')}{directive}")


def pytest_addoption(parser):
    parser.addoption("--tap", action="store_true", help="end with the results as TAP")


def pytest_configure(config):
    if config.getoption("--tap"):
        config.pluginmanager.register(Tap())
