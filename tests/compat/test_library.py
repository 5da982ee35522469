"""Programs that were written against a release, on today's library and daemon."""
import re
import subprocess

import pytest

from listening import rendered
from programs import BUILD, SOURCE
from smaf_file import sine_tone
from viewer import plain

TODAY = BUILD / "lib/.libs"


def symbols_of(library):
    listing = subprocess.check_output(["nm", "-D", "--defined-only", "-j", library], text=True)
    return {symbol.replace("@@", "@") for symbol in listing.split()}


def compile_c(source, headers, *options):
    subprocess.run(["cc", "-std=c11", "-Wall", "-Werror", f"-I{headers}", "-x", "c", "-", *options],
                   input=source, text=True, check=True)


@pytest.fixture(params=["built then", "built now"])
def example(request, release, tmp_path):
    """Builds the C example of a release's manual that holds a text. Returns its command."""
    headers, libraries = {"built then": (release.prefix / "include", release.prefix / "lib"),
                          "built now": (SOURCE / "lib/include", TODAY)}[request.param]

    def build(page, text):
        blocks = re.findall(r"```c\n(.*?)```", (release.source / "docs" / page).read_text(), re.S)
        compile_c(next(block for block in blocks if text in block), headers, f"-L{libraries}",
                  "-lsmaf", "-o", tmp_path / "example")
        return ["env", f"LD_LIBRARY_PATH={TODAY}", tmp_path / "example"]
    return build


def test_the_soname_and_every_symbol_with_its_version_remain(release):
    soname = (release.prefix / "lib/libsmaf.so").resolve().name.rsplit(".", 2)[0]
    released = symbols_of(release.prefix / "lib" / soname)
    assert "smaf_player_new@SMAF_1" in released
    assert released <= symbols_of(TODAY / soname)


def test_no_symbol_is_added_to_a_released_version(release):
    released = symbols_of(release.prefix / "lib/libsmaf.so")
    added = symbols_of(TODAY / "libsmaf.so") - released
    assert not {symbol for symbol in added if symbol.partition("@")[2] in released}


def test_declarations_and_constants_mean_what_they_meant(release):
    """The compiler refuses a second declaration of a function that differs from the first."""
    text = "".join(header.read_text() for header in (release.prefix / "include/smaf").iterdir())
    declarations = re.findall(r"^SMAF_API [^;]*;", text, re.M)
    constants = re.findall(r"^(?:#define|   ) (SMAF_\w+) (?:= )?(\d\w*)", text, re.M)
    assert declarations and constants
    checks = [f'_Static_assert({name} == {value}, "{name}");' for name, value in constants]
    compile_c("\n".join(["#include <smaf/smaf.h>", *declarations, *checks]),
              SOURCE / "lib/include", "-fsyntax-only")


def test_its_player_example_plays(example):
    samples = subprocess.check_output(example("library.md", "/* play.c"), input=sine_tone())
    assert any(samples) and samples == rendered(sine_tone()).tobytes()


def test_its_client_example_rings(example, daemon):
    subprocess.run(example("library.md", "/* ring.c"), env={"SMAFD_SOCKET": daemon.socket},
                   check=True)
    daemon.stop()
    assert daemon.samples().any()


def test_its_framebuffer_example_sees_frames(example, daemon):
    daemon.connect().play(plain(1, size=(7, 5)))
    *prefix, program = example("framebuffer.md", "smaf_framebuffer_open")
    with subprocess.Popen([*prefix, "stdbuf", "-oL", program], stdout=subprocess.PIPE, text=True,
                          env={"SMAFD_SOCKET": daemon.socket}) as reader:
        first = reader.stdout.readline()
        daemon.stop()
    assert first.startswith("7 x 5 at ")
