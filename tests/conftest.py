"""Shared by all Python tests: the import path of tests/support, and TAP output for Automake."""
import sys
from pathlib import Path

import pytest

sys.path.insert(0, str(Path(__file__).parent / "support"))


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
