"""The bundled tones, as the build made them."""
import json
import subprocess

import numpy as np
import pytest

from listening import rendered
from programs import BUILD, SMAF


@pytest.mark.parametrize("name, length_ms", [("call", 8000), ("message", 1125), ("alarm", 3200),
                                             ("night-train", 8000)])
def test_a_tone_suits_a_handset_is_loud_and_clean_and_loops_in_time(name, length_ms):
    tone = BUILD / "conf/tones" / f"{name}.mmf"
    subprocess.run([SMAF, "check", tone], check=True, capture_output=True)
    info = json.loads(subprocess.check_output([SMAF, "info", "--json", tone]))
    assert info["title"] == name.replace("-", " ").title()
    assert info["length_ms"] == pytest.approx(length_ms, abs=4)

    levels = np.abs(rendered(tone.read_bytes()).ravel().astype(int))
    assert 16000 < levels.max() < 32767
    assert levels[:4800].max() > 3000, "it starts at once"
    assert levels[-480:].max() < 1000, "it has faded by the end"
