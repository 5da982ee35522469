"""Playing through a private PulseAudio and a private PipeWire, by their ALSA plugins."""
import numpy as np
import pytest

from listening import key_of, rendered
from private_daemon import wait_until
from smaf_file import sine_tone
from sound_servers import PipeWire, PulseAudio

TONE = sine_tone(400)


@pytest.mark.parametrize("kind", [PulseAudio, PipeWire])
def test_a_ring_reaches_the_servers_sink(start_daemon, kind):
    with kind() as server:
        server.start()
        daemon = start_daemon("", server.device, server.env)
        with server.recording() as recorded:
            assert daemon.connect().play_through(TONE)["reason"] == "finished"
            wait_until(lambda: np.count_nonzero(recorded()[:, 0]) > 0.8 * 19200, "the sound")
            samples = recorded()
        daemon.stop()
    start = np.flatnonzero(samples[:, 0])[0]
    assert key_of(samples[start:start + 19200]) == 69
    assert np.abs(samples).max() == pytest.approx(np.abs(rendered(TONE)).max(), rel=0.01)


@pytest.mark.parametrize("kind", [PulseAudio, PipeWire])
def test_a_ring_waits_for_its_server_and_outlives_a_restart(start_daemon, kind):
    with kind() as server:
        daemon = start_daemon("[audio]\ndevice-wait = 1min", server.device, server.env)
        client = daemon.connect()
        client.send(f"play size={len(TONE)} loops=forever", TONE)
        wait_until(lambda: daemon.status()["device_state"] == "failed")
        server.start()
        client.wait_for("started", id=client.reply()["id"])

        server.stop()
        client.wait_for("device-lost")
        server.start()
        client.wait_for("device-restored")
        with server.recording() as recorded:
            wait_until(lambda: np.count_nonzero(recorded()) > 4800, "the sound")
        daemon.stop()
