"""The LV2 plug-in as `make install` leaves it, in real hosts. lv2-checks.c listens to it."""
import os
import re
import subprocess

import pytest

from programs import AUDIO_GUARD, BUILD, SANITIZER

URI = "urn:smafd:ma3"


@pytest.fixture(scope="module")
def bundle(tmp_path_factory):
    root = tmp_path_factory.mktemp("installed")
    subprocess.run(["env", "-u", "MAKEFLAGS", "make", "-s", "-C", BUILD, "install-libLTLIBRARIES",
                    "install-ma3LTLIBRARIES", "install-nodist_ma3DATA", f"DESTDIR={root}"],
                   check=True, capture_output=True)
    return next(root.glob("**/lv2/smafd-ma3.lv2"))


@pytest.fixture
def run(bundle, tmp_path):
    def in_host(*command, **environment):
        libraries = f"{bundle.parents[1]}:{AUDIO_GUARD.parent}"
        result = subprocess.run(
            command, cwd=tmp_path, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True,
            env=dict(os.environ, LV2_PATH=f"{bundle.parent}:/usr/lib/lv2",
                     LD_LIBRARY_PATH=libraries, **environment))
        assert result.returncode == 0, result.stdout
        return result.stdout
    return in_host


def test_its_description_is_valid(run, bundle):
    assert "Found 0 errors" in run("lv2_validate", *sorted(bundle.glob("*.ttl")))


def test_it_needs_only_the_urid_map_and_has_grouped_controls_and_the_programs_as_presets(run):
    facts = run("lv2info", URI)
    assert re.search(r"Required Features: +\S+urid#map\n\s+Optional", facts)
    assert "Has latency:       yes" in facts and "hardRTCapable" in facts
    assert len(re.findall(r"^\s+\d{3} \w", facts, re.M)) == 128
    ports = {re.search(r"Symbol: +(\w+)", text)[1]: text for text in facts.split("\tPort ")[1:]}
    assert re.search(r"Group: +urn:smafd:ma3#op4.*Maximum: +63\.0", ports["op4_tl"], re.S)
    assert len(re.findall(r'= "\d+: ', ports["op1_ws"])) == 32
    assert "toggled" in ports["op4_evb"]
    assert "op4_dvb" in ports and "op3_fb" in ports and "op2_fb" not in ports


@pytest.mark.skipif(bool(SANITIZER), reason="a sanitized plug-in needs a sanitized host")
def test_lv2bench_runs_it(run):
    assert re.search(rf"^[\d.]+ {URI}$", run("lv2bench", "-b", "256", "-n", "48000", URI), re.M)


def test_it_passes_the_checks_in_a_lilv_host(run):
    report = run(BUILD / "tests" / "support" / "lv2-checks", LD_PRELOAD=AUDIO_GUARD.name,
                 ASAN_OPTIONS="verify_asan_link_order=0")
    assert "audio-guard: watching" in report
    assert "cannot load the bank bad.ini: line 2" in report
