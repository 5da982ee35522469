"""The source's shape: includes run one way, and no two structs share a tag."""
import re
from collections import defaultdict

import pytest

from programs import SOURCE

# Each includes only itself and those before it.
LIBRARY = ["include", "base", "model", "read", "synth", "player", "graphics", "check", "write",
           "client"]
DAEMON = ["base", "config", "audio", "core"]
# These include the daemon's layers, and never one another.
ADAPTERS = ["socket", "midi", "display", "feedback", "system"]
# The maintainers' own tools, which are not installed.
LOOK_INSIDE = ["tools/voicefit", "tools/add-scene"]
PUBLIC = {"lib/include", "lib/base"}

FILES = sorted(path.relative_to(SOURCE)
               for top in ("lib", "common", "daemon", "tools", "plugins")
               for path in (SOURCE / top).rglob("*")
               if path.suffix in (".c", ".h") and path.name != "builtin-waves.c")


def part_of(path):
    """Such as "lib/read", "common" or "daemon/main.c"."""
    return "common" if path.parts[0] == "common" else "/".join(path.parts[:2])


def allowed_for(part):
    top, _, name = part.partition("/")
    if top == "lib":
        layers = {f"lib/{layer}" for layer in LIBRARY[:LIBRARY.index(name) + 1]}
        return layers - {"lib/read"} if name == "synth" else layers
    if part in LOOK_INSIDE:
        return {f"lib/{layer}" for layer in LIBRARY} | {"common", part}
    if top != "daemon":
        return PUBLIC | {"common", part}
    if name == "main.c":
        layers = DAEMON + ADAPTERS
    else:
        layers = DAEMON + [name] if name in ADAPTERS else DAEMON[:DAEMON.index(name) + 1]
    return PUBLIC | {"common"} | {f"daemon/{layer}" for layer in layers}


def includes_of(file):
    """The project's own files, wherever the compiler could find them."""
    for name in re.findall(r'^\s*#\s*include\s*["<](.*?)[">]', (SOURCE / file).read_text(), re.M):
        for folder in file.parent, "lib/include", "lib", ".":
            if (SOURCE / folder / name).is_file():
                yield (SOURCE / folder / name).resolve().relative_to(SOURCE)
                break


@pytest.mark.parametrize("part", sorted({part_of(file) for file in FILES}))
def test_a_folder_includes_only_those_above_it(part):
    wrong = [f"{file} includes {included}" for file in FILES if part_of(file) == part
             for included in includes_of(file) if part_of(included) not in allowed_for(part)]
    assert not wrong, "\n".join(wrong)


@pytest.mark.parametrize("part, other", [
    ("lib/read", "lib/synth"), ("lib/synth", "lib/read"), ("daemon/core", "daemon/socket"),
    ("daemon/midi", "daemon/socket"), ("daemon/audio", "lib/player"), ("common", "tools/smaf"),
    ("tools/smafctl", "daemon/core"), ("plugins/lv2", "lib/synth")])
def test_the_rule_refuses(part, other):
    assert other not in allowed_for(part)


def test_no_two_structs_share_a_tag():
    files_of = defaultdict(list)
    for file in FILES + sorted(SOURCE.glob("tests/*/*.[ch]")):
        for tag in re.findall(r"\b(?:struct|union|enum) (\w+) \{", (SOURCE / file).read_text()):
            files_of[tag].append(str(file))
    assert "smaf_error" in files_of
    assert {tag: files for tag, files in files_of.items() if len(files) > 1} == {}
