"""The kernels on processors other than this one, under qemu-user."""
import platform
import subprocess

import pytest
from programs import BUILD, SANITIZER, SMAF, SOURCE
from smaf_file import sine_tone

pytestmark = pytest.mark.skipif(bool(SANITIZER) or platform.machine() != "x86_64",
                                reason="emulates from a plain x86-64 build")


def kernels_passed(*command):
    run = subprocess.run(command, capture_output=True, text=True)
    assert run.returncode == 0, run.stdout + run.stderr
    return [line.split()[-1] for line in run.stdout.splitlines() if line.startswith("ok")]


def test_neon_gives_the_plain_kernels_samples(tmp_path):
    sources = [path for path in (SOURCE / "lib/synth").rglob("*.c")
               if "avx" not in path.name and path.parent.name != "rom"
               and path.name != "builtin-waves.c"]
    sources += [SOURCE / "lib/model/bank.c", SOURCE / "lib/model/event.c",
                SOURCE / "lib/base/buffer.c", BUILD / "lib/synth/builtin/builtin-waves.c",
                SOURCE / "tests/bench/kernel-check.c"]
    subprocess.run(["aarch64-linux-gnu-gcc", "-O2", "-static", "-ffp-contract=off", "-Wall",
                    "-Wextra", "-Wconversion", "-Werror", "-D_GNU_SOURCE", f"-I{SOURCE}/lib",
                    f"-I{SOURCE}/lib/include", *sources, "-lm", "-o", tmp_path / "check"],
                   check=True)
    assert kernels_passed("qemu-aarch64", tmp_path / "check") == ["neon", "c"]


def test_a_processor_without_avx2_gets_the_plain_kernel():
    assert kernels_passed("qemu-x86_64", "-cpu", "qemu64",
                          BUILD / "tests/bench/kernel-check") == ["c"]


def test_a_file_renders_the_same_without_avx2(tmp_path):
    (tmp_path / "tone.mmf").write_bytes(sine_tone())
    for file in tmp_path / "tone.mmf", BUILD / "conf/tones/message.mmf":
        command = ["render", file, "-o", "-"]
        native = subprocess.check_output([SMAF, *command])
        assert any(native[44:])
        assert subprocess.check_output([BUILD / "libtool", "execute", "qemu-x86_64", "-cpu",
                                        "qemu64", SMAF, *command]) == native
