"""`make bench`: how fast `smaf render` is, beside FluidSynth.

SMAF_FULL_LOAD may name a .mmf with the same notes in a .mid beside it, to time in place of the
pair made here. SMAF_CORPUS names a folder of real files; without it the bundled tones stand in.
"""
import os
import random
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1] / "support"))

import midi_file  # noqa: E402
import smaf_file  # noqa: E402
from heavy_files import busy_operator  # noqa: E402
from programs import BUILD, SMAF  # noqa: E402

RUNS = 9
BLOCK_US = 64 / 48000 * 1e6
BLOCKS = BUILD / "tests/bench/blocks"
FLUIDSYNTH = "fluidsynth -qni -R0 -C0 -r 48000 -O s16 -F".split()
SOUNDFONT = "/usr/share/sounds/sf2/TimGM6mb.sf2"
PCM_CHANNEL = 8
CHORD_MS, GATE_MS = 500, 480


def chords(seconds):
    """Each is 16 FM notes and 8 PCM notes, as (channel, key)."""
    draw = random.Random(1)
    return [[(channel, key) for channel in range(PCM_CHANNEL + 1)
             for key in draw.sample(range(45, 76), 8 if channel == PCM_CHANNEL else 2)]
            for _ in range(seconds * 1000 // CHORD_MS)]


def full_load_smaf(seconds):
    draw = random.Random(2)
    setup = smaf_file.voice_wave(0, draw.randbytes(640))
    setup += smaf_file.pcm_voice(PCM_CHANNEL, 0, 320, 640, rate=12000)
    steps = []
    for channel in range(PCM_CHANNEL + 1):
        if channel != PCM_CHANNEL:
            operators = [busy_operator(draw) for _ in range(4)]
            setup += smaf_file.fm_voice(channel, *operators, alg=2 + channel % 6)
        steps += [smaf_file.program(0, channel, channel, (smaf_file.MELODIC, 1)),
                  smaf_file.control(0, 1, 20, channel)]
    for number, chord in enumerate(chords(seconds)):
        steps += [smaf_file.note(CHORD_MS // 4 * (number > 0 and i == 0), key, GATE_MS // 4,
                                 channel=channel) for i, (channel, key) in enumerate(chord)]
    sequence = b"".join(steps) + smaf_file.end(CHORD_MS // 4)
    return smaf_file.smaf(smaf_file.mobile_track(sequence, setup=setup))


def full_load_midi(seconds):
    organ = 19
    events = [event for channel in range(PCM_CHANNEL + 1)
              for event in midi_file.program(organ, channel=channel)]
    for number, chord in enumerate(chords(seconds)):
        for channel, key in chord:
            events += midi_file.note(number * CHORD_MS, key, GATE_MS, channel=channel)
    return midi_file.midi(events)


def cpu_seconds(*command):
    """User and system time together."""
    child = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(child.pid, 0)
    assert status == 0, command
    return usage.ru_utime + usage.ru_stime


def peak_mb(*command):
    """Through GNU time, because a child of Python starts with Python's peak."""
    run = subprocess.run(["/usr/bin/time", "-f", "%M", *command], capture_output=True, check=True)
    return int(run.stderr.split()[-1]) / 1024


def median_cpu_ms(*commands):
    """The commands take turns, so that a change in the machine's load falls on all."""
    runs = [[cpu_seconds(*command) for command in commands] for _ in range(RUNS)]
    return [1000 * statistics.median(column) for column in zip(*runs)]


def blocks(*arguments):
    return [float(word) for word in subprocess.check_output([BLOCKS, *arguments]).split()]


def report(name, text):
    print(f"{name:32}{text}", flush=True)


def report_full_load(file, out):
    ours, theirs = median_cpu_ms([SMAF, "render", file, "-o", out],
                                 [*FLUIDSYNTH, out, SOUNDFONT, file.with_suffix(".mid")])
    report("full load", f"{ours:.0f} ms of CPU; FluidSynth {theirs:.0f} ms; 1/{theirs / ours:.1f}")
    for name, time in zip(("median", "99.9th percentile", "worst"), blocks("play", file)):
        report(f"64 frames, {name}", f"{time:.1f} us, {time / BLOCK_US:.2%} of the deadline")
    report("peak memory", f"{peak_mb(SMAF, 'render', file, '-o', out):.1f} MB")


def report_real_files(files, out):
    typical = sorted(files, key=lambda file: file.stat().st_size)[len(files) // 2]
    [cpu_ms] = median_cpu_ms([SMAF, "render", typical, "-o", out])
    report("ringtone of median size",
           f"{cpu_ms:.1f} ms of CPU for {out.stat().st_size / 192000:.1f} s ({typical.name})")
    loads = blocks("load", *files)
    report(f"load, {len(loads)} files",
           f"median {statistics.median(loads) / 1000:.2f} ms, worst {max(loads) / 1000:.1f} ms")


def report_growth(short, long, out):
    commands = {"60 s": [SMAF, "render", short, "-o", out],
                "60 s, looped ten times": [SMAF, "render", short, "-o", out, "--loops", "10"],
                "600 s": [SMAF, "render", long, "-o", out]}
    for (name, command), cpu_ms in zip(commands.items(), median_cpu_ms(*commands.values())):
        report(name, f"{cpu_ms:.0f} ms of CPU, {peak_mb(*command):.1f} MB")


def main():
    corpus = os.environ.get("SMAF_CORPUS")
    files = list(Path(corpus).rglob("*.mmf") if corpus else BUILD.glob("conf/tones/*.mmf"))
    with tempfile.TemporaryDirectory() as name:
        short, long, out = (Path(name, file) for file in ("short.mmf", "long.mmf", "out.wav"))
        short.write_bytes(full_load_smaf(60))
        short.with_suffix(".mid").write_bytes(full_load_midi(60))
        long.write_bytes(full_load_smaf(600))
        report_full_load(Path(os.environ.get("SMAF_FULL_LOAD", short)), out)
        report_real_files(files, out)
        report_growth(short, long, out)
    timed = subprocess.check_output([BUILD / "tests/bench/kernel-check", "--time"], text=True)
    for line in timed.splitlines():
        if line.startswith("# "):
            report(*f"kernel {line[2:]}".split(": "))


if __name__ == "__main__":
    main()
