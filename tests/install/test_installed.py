"""The product as it is installed under $SMAF_PREFIX, used from outside the source tree."""
import os
import re
import shlex
import shutil
import subprocess
from pathlib import Path

import numpy
import pytest

from graphics import RED
from listening import rendered
from programs import SANITIZER, SMAF, SOURCE
from smaf_file import sine_tone, tags
from viewer import Viewer, plain

PREFIX = Path(os.environ["SMAF_PREFIX"])
LIBRARIES = Path(os.environ["SMAF_LIBDIR"])
HEADERS = sorted((PREFIX / "include/smaf").glob("*.h"))
TONE = sine_tone(200, 69, tags(ST="Ring"))


def run(*command, **options):
    environment = dict(os.environ, PKG_CONFIG_PATH=str(LIBRARIES / "pkgconfig"),
                       LD_LIBRARY_PATH=str(LIBRARIES), **options.pop("env", {}))
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, env=environment,
                          **options).stdout


def compile_with_pkg_config(compiler, *arguments):
    flags = shlex.split(run("pkg-config", "--cflags", "--libs", "smaf", text=True))
    sanitizer = [f"-fsanitize={SANITIZER}"] if SANITIZER else []
    run(compiler, "-Wall", "-Wextra", "-Werror", *sanitizer, *arguments, *flags)


def build_example(name):
    manual = (SOURCE / "docs/library.md").read_text()
    Path("example.c").write_text(re.search(rf"```c\n(/\* {name}\.c.*?)```", manual, re.S)[1])
    compile_with_pkg_config("cc", "-std=c11", "-o", name, "example.c")
    return f"./{name}"


@pytest.fixture(autouse=True)
def elsewhere(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("tone.mmf").write_bytes(TONE)


def test_the_daemon_plays_a_file_as_smaf_renders_it(start_daemon):
    daemon = start_daemon()
    assert daemon.ctl("play", "tone.mmf").returncode == 0
    daemon.stop()
    assert rendered(TONE).any() and rendered(TONE).tobytes() in daemon.samples().tobytes()


@pytest.mark.skipif(not list(LIBRARIES.glob("libsmaf-graphics*")), reason="built without graphics")
def test_the_daemon_finds_its_display_helper(start_daemon):
    daemon = start_daemon()
    viewer, client = Viewer(daemon), daemon.connect()
    playback = client.play(plain(RED))["id"]
    assert viewer.wait_for("rr").playback_id == playback


def test_the_library_exports_what_its_headers_declare_and_nothing_else():
    declared = {name for header in HEADERS
                for name in re.findall(r"^SMAF_API [^(]*?(\w+)\(", header.read_text(), re.M)}
    symbols = run("nm", "-D", "--defined-only", "-j", LIBRARIES / "libsmaf.so", text=True).split()
    assert {s.split("@@SMAF_")[0] for s in symbols if not s.startswith("SMAF_")} == declared
    assert declared and all(name.startswith("smaf_") for name in declared)


@pytest.mark.parametrize("compiler, language", [("cc", "c"), ("c++", "c++")])
def test_each_header_compiles_alone(compiler, language):
    assert HEADERS
    for header in HEADERS:
        Path("alone").write_text(f"#include <smaf/{header.name}>\n")
        compile_with_pkg_config(compiler, "-pedantic", "-fsyntax-only", "-x", language, "alone")


def test_the_manual_s_player_gives_the_samples_of_smaf_render():
    assert run(build_example("play"), input=TONE) == rendered(TONE).tobytes()


def test_the_manual_s_synthesiser_plays_a_chord_and_lets_it_go():
    samples = numpy.frombuffer(run(build_example("chord")), numpy.float32).reshape(2, -1)
    assert samples.size == 2 * 2 * 44100
    assert abs(samples[0]).max() > 0.01 > abs(samples[1, -1000:]).max()


def test_the_manual_s_client_rings_a_bundled_tone(start_daemon):
    daemon = start_daemon()
    run(build_example("ring"), env={"SMAFD_SOCKET": str(daemon.socket)})
    daemon.stop()
    assert daemon.samples().any()


def test_each_program_has_a_version_and_a_manual_page():
    for program in (PREFIX / "bin").glob("smaf*"):
        assert run(program, "--version", text=True).startswith(f"{program.name} ")
        assert list(PREFIX.glob(f"share/man/man?/{program.name}.[18]*"))


def test_the_daemon_finds_and_accepts_the_installed_configuration():
    installed = Path("/etc/smafd.conf") if PREFIX == Path("/usr") else PREFIX / "etc/smafd.conf"
    verdict = run(PREFIX / "bin/smafd", "--check", env={"XDG_CONFIG_HOME": os.getcwd()}, text=True)
    assert verdict == f"{installed}: ok\n"
    assert str(installed) in run(PREFIX / "bin/smafd", "--help", text=True)


def test_a_desktop_entry_opens_the_mime_type_of_a_ringtone():
    Path("mime/packages").mkdir(parents=True)
    Path("mime/packages/smafd.xml").symlink_to(PREFIX / "share/mime/packages/smafd.xml")
    run("update-mime-database", "mime", env={"XDG_DATA_HOME": "."})
    assert "application/vnd.smaf:*.mmf" in Path("mime/globs2").read_text()
    entries = list(PREFIX.glob("share/applications/smaf*.desktop"))
    assert entries
    for entry in entries:
        run("desktop-file-validate", entry)
        assert os.access(re.search(r"^Exec=(\S+)", entry.read_text(), re.M)[1], os.X_OK)

    shutil.copytree(PREFIX / "share/applications", "applications",
                    ignore=lambda _, names: [name for name in names if not name.startswith("smaf")])
    run("update-desktop-database", "applications")
    chosen = run("gio", "mime", "application/vnd.smaf", text=True,
                 env={f"XDG_{name}": os.getcwd()
                      for name in ("DATA_HOME", "DATA_DIRS", "CONFIG_HOME", "CONFIG_DIRS")})
    wanted = "smafview" if (PREFIX / "bin/smafview").exists() else "smafctl"
    assert chosen.splitlines()[0].endswith(f": {wanted}.desktop")


def test_frames_draws_the_bundled_animation_or_says_that_the_build_cannot():
    result = subprocess.run([SMAF, "frames", PREFIX / "share/smafd/tones/night-train.mmf",
                             "--fps", "1", "-o", "frames"], capture_output=True, text=True)
    if "not in this build" in run(SMAF, "--help", text=True):
        assert result.returncode == 1 and "this build has none" in result.stderr
    else:
        assert result.returncode == 0 and Path("frames/000001.png").exists()
