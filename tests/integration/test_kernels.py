"""The kernels on a processor without AVX2, under qemu-user. `make check-arm` tests NEON."""
import platform
import subprocess

import pytest
from programs import BUILD, SANITIZER, SMAF
from smaf_file import sine_tone

pytestmark = pytest.mark.skipif(bool(SANITIZER) or platform.machine() != "x86_64",
                                reason="emulates from a plain x86-64 build")


def kernels_passed(*command):
    run = subprocess.run(command, capture_output=True, text=True)
    assert run.returncode == 0, run.stdout + run.stderr
    return [line.split()[-1] for line in run.stdout.splitlines() if line.startswith("ok")]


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
