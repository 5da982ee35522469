"""Note-to-sound latency and jitter beside FluidSynth, with the same notes, card and buffer.

The guest's clock counts instructions, so the figures show what each program's design adds, and
nothing of a real machine's interrupts.
"""
import re
import tempfile
from pathlib import Path

import numpy as np

from listening import RATE
from machine import Machine

NOTES = 100
SQUARE_LEAD = "c050"

# The loopback card wakes FluidSynth up to 8 ms apart, so it cannot run with smafd's default buffer.
FLUIDSYNTH = """
    fluidsynth -qis -R0 -C0 -g1 -r48000 -z192 -c3 -m alsa_seq -a alsa \\
        -o audio.alsa.device=hw:Loopback,0 /usr/share/sounds/sf2/TimGM6mb.sf2 2>log &
    await pcm_is RUNNING
    await keyboard Probe to=FLUID"""

PLAYERS = {
    "FluidSynth, 12 ms": ("FLUID", FLUIDSYNTH),
    "smafd, 12 ms": ("smafd", "start_daemon '[midi]' 'latency = 13ms'"),
    "smafd, 8 ms": ("smafd", "start_daemon"),
}


def first_frame_time(statuses):
    """The card's position moves in steps, so the earliest estimate is the true one."""
    readings = re.findall(r"hw_ptr +: (\d+).*?read at ([\d.]+)", statuses, re.DOTALL)
    return min(float(time) - int(frames) / RATE for frames, time in readings)


def latencies_ms(machine, client, start):
    rests = np.random.default_rng(1).uniform(40, 60, NOTES)
    notes = " ".join(f"time 90547f sleep=20 805400 b07800 sleep={rest:.3f}" for rest in rests)
    statuses = machine.run(f"""{start}
        start_recording
        keyboard Keys to={client} {SQUARE_LEAD} sleep=1000 {notes} >sent
        for _ in {{1..300}}; do
            read -r -N 1000 status </proc/asound/Loopback/pcm1c/sub0/status || now=$EPOCHREALTIME
            echo "$status read at $now"
        done
        stop_recording; cp sent /run/share""")
    sent = np.loadtxt(machine.share / "sent")
    onsets = np.array([tone.start for tone in machine.recording().tones()])
    if len(onsets) != NOTES:
        raise RuntimeError(f"{client} played {len(onsets)} of {NOTES} notes:\n{machine.log()}")
    return 1000 * (first_frame_time(statuses) + onsets - sent)


def main():
    print(f"{NOTES} notes at random times. All figures are in ms.")
    print(f"{'player, buffer':20}{'mean':>8}{'least':>8}{'most':>8}{'jitter':>8}{'std dev':>9}")
    with tempfile.TemporaryDirectory() as folder, Machine(Path(folder)) as machine:
        for name, player in PLAYERS.items():
            times = latencies_ms(machine, *player)
            print(f"{name:20}{times.mean():8.2f}{times.min():8.2f}{times.max():8.2f}"
                  f"{np.ptp(times):8.2f}{times.std():9.2f}")


if __name__ == "__main__":
    main()
