"""Real files, in $SMAF_CORPUS: a folder for each group, and an index.tsv that gives each file's
id, its group, and its length_ms by Yamaha's player."""
import csv
import json
import os
import subprocess
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from listening import rendered
from programs import SMAF

CORPUS = Path(os.environ["SMAF_CORPUS"])
GROUPS = ["ma1", "ma2", "ma3", "ma5", "ma7", "phrase"]


def files_of(group):
    with open(CORPUS / "index.tsv", encoding="utf-8") as index:
        rows = [row for row in csv.DictReader(index, delimiter="\t") if row["group"] == group]
    assert rows
    return {next(CORPUS.glob(f"{group}/{row['id']}.[ms][mp]f")): row for row in rows}


def is_heard(path):
    return any((abs(rendered(path.read_bytes(), *limit)) > 32).any()
               for limit in (["--max-seconds", 4], []))


@pytest.mark.parametrize("group", [group for group in GROUPS if group != "ma7"])
def test_lengths_are_those_of_the_reference(group):
    files = files_of(group)
    lines = subprocess.check_output([SMAF, "info", "--json", *files]).splitlines()
    found = {Path(info["file"]): info["length_ms"] for info in map(json.loads, lines)}
    assert found == {path: int(row["length_ms"]) for path, row in files.items()}


@pytest.mark.parametrize("group", GROUPS)
def test_every_file_renders_with_sound(group):
    files = list(files_of(group))
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        assert [path for path, heard in zip(files, pool.map(is_heard, files)) if not heard] == []


def test_graphics_are_drawn_with_nothing_skipped_or_unknown():
    paths = [path for group in GROUPS for path, row in files_of(group).items()
             if "graphics" in row["features"]]
    assert paths
    for path in paths:
        result = subprocess.run([SMAF, "frames", path, "--fps=1", "-o", "-"], check=True,
                                capture_output=True)
        assert [line for line in result.stderr.splitlines() if b"not played" not in line] == []


def test_damaged_files_get_one_line_with_an_offset():
    for path in files_of("damaged"):
        result = subprocess.run([SMAF, "info", path], capture_output=True, text=True)
        assert result.returncode == 1
        assert result.stderr.count("\n") == 1 and " at byte " in result.stderr
