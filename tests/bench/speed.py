"""`make bench`: how fast `smaf render` is with each kernel, beside FluidSynth and the last release.

SMAF_FULL_LOAD may name a .mmf with the same notes in a .mid beside it, to time in place of the
pair made here. SMAF_CORPUS names a folder of real files; without it the bundled tones stand in.
"""
import os
import random
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1] / "support"))

import midi_file  # noqa: E402
import releases  # noqa: E402
import smaf_file  # noqa: E402
from heavy_files import busy_operator  # noqa: E402
from programs import BUILD, SOURCE  # noqa: E402

RUNS = 9
SMAF = BUILD / ".libs/smaf"  # without libtool's script, whose time would count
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


def median_cpu_ms(*commands, runs=RUNS):
    """The commands take turns, so that a change in the machine's load falls on all."""
    rows = [[cpu_seconds(*command) for command in commands] for _ in range(runs)]
    return [1000 * statistics.median(column) for column in zip(*rows)]


def blocks(*arguments, program=BLOCKS):
    return [float(word) for word in subprocess.check_output([program, *arguments]).split()]


def report(name, text):
    print(f"{name:32}{text}", flush=True)


def real_files(*smaf):
    """Those that this command can play."""
    corpus = os.environ.get("SMAF_CORPUS")
    files = sorted(Path(corpus).rglob("*.mmf") if corpus else BUILD.glob("conf/tones/*.mmf"))
    return [file for file in files
            if subprocess.run([*smaf, "info", file], capture_output=True).returncode == 0]


def kernels():
    listed = subprocess.check_output([BUILD / "tests/bench/kernel-check"], text=True)
    return [line.split()[-1] for line in listed.splitlines() if line.startswith("ok")]


def ours(kernel, program=SMAF):
    return ["env", f"SMAF_KERNEL={kernel}", program]


class Release:
    """The last one, optimised as today's build is by default."""

    def __init__(self):
        folder = BUILD / "tests/bench/release"
        prefix = releases.installed(releases.COMMITS[-1], folder, "-O2").prefix
        self.smaf, self.blocks = ["env", prefix / "bin/smaf"], folder / "blocks"
        subprocess.run(["cc", "-O2", "-D_GNU_SOURCE", f"-I{SOURCE}/lib", f"-I{prefix}/include",
                        SOURCE / "tests/bench/blocks.c", prefix / "lib/libsmaf.so",
                        f"-Wl,--disable-new-dtags,-rpath,{prefix}/lib", "-o", self.blocks],
                       check=True)


def report_full_load(file, out, release):
    names, render = kernels(), ["render", file, "-o", out]
    theirs, before, *times = median_cpu_ms([*FLUIDSYNTH, out, SOUNDFONT, file.with_suffix(".mid")],
                                           release.smaf + render,
                                           *(ours(name) + render for name in names))
    report("full load, FluidSynth", f"{theirs:.0f} ms of CPU")
    for name, cpu_ms in zip(["the release", *names], [before, *times]):
        report(f"full load, {name}", f"{cpu_ms:.0f} ms, 1/{theirs / cpu_ms:.1f} of FluidSynth's")

    programs = {"the release": (release.blocks, release.smaf), "today": (BLOCKS, [SMAF])}
    runs = [[blocks("play", file, program=program) for program, _ in programs.values()]
            for _ in range(RUNS)]
    for (name, (_, smaf)), rows in zip(programs.items(), zip(*runs)):
        median, high, _ = map(statistics.median, zip(*rows))
        report(f"64 frames, {name}", f"median {median:.1f} us, 99.9th percentile {high:.1f} us, "
               f"of a deadline of {BLOCK_US:.0f} us")
        report(f"peak memory, {name}", f"{peak_mb(*smaf, *render):.1f} MB")


def report_totals(what, names, rounds):
    """Each round has a command for each name, and the first name is the release."""
    totals = [sum(column) / 1000
              for column in zip(*(median_cpu_ms(*commands, runs=1) for commands in rounds))]
    for name, seconds in zip(names, totals):
        report(f"{what}, {name}",
               f"{seconds:.2f} s of CPU, {seconds / totals[0]:.2f} of the release's")


def report_real_files(files, out, release):
    """First by the library alone, a few files at a time. Then with a `smaf render` for each."""
    names = ["the release", *kernels()]
    players = [["env", release.blocks]] + [ours(name, BLOCKS) for name in names[1:]]
    report_totals(f"{len(files)} files played", names,
                  ([[*player, "render", str(sys.maxsize), *files[first:first + 10]]
                    for player in players] for first in range(0, len(files), 10)))
    programs = [release.smaf] + [ours(name) for name in names[1:]]
    report_totals(f"{len(files)} files saved", names,
                  ([[*smaf, "render", file, "-o", out] for smaf in programs] for file in files))
    loads = blocks("load", *files)
    report("loading one",
           f"median {statistics.median(loads) / 1000:.2f} ms, worst {max(loads) / 1000:.1f} ms")


def report_jobs(files, folder):
    def seconds(jobs):
        start = time.monotonic()
        subprocess.run([SMAF, "render", "--jobs", str(jobs), *files, "-o", f"{folder}/"],
                       check=True, capture_output=True)
        taken = time.monotonic() - start
        shutil.rmtree(folder)
        return taken

    ratio = statistics.median(seconds(1) / seconds(2) for _ in range(RUNS))
    report(f"{len(files)} files, two jobs", f"{ratio:.2f} times as fast as one")


def report_growth(short, long, out):
    commands = {"60 s": [SMAF, "render", short, "-o", out],
                "60 s, looped ten times": [SMAF, "render", short, "-o", out, "--loops", "10"],
                "600 s": [SMAF, "render", long, "-o", out]}
    for (name, command), cpu_ms in zip(commands.items(), median_cpu_ms(*commands.values())):
        report(name, f"{cpu_ms:.0f} ms of CPU, {peak_mb(*command):.1f} MB")


def main():
    release = Release()
    # In memory, so that the disk's time does not count.
    with tempfile.TemporaryDirectory(dir="/dev/shm") as name:
        short, long, out = (Path(name, file) for file in ("short.mmf", "long.mmf", "out.wav"))
        short.write_bytes(full_load_smaf(60))
        short.with_suffix(".mid").write_bytes(full_load_midi(60))
        long.write_bytes(full_load_smaf(600))
        report_full_load(Path(os.environ.get("SMAF_FULL_LOAD", short)), out, release)
        report_growth(short, long, out)
        files = real_files(*release.smaf)
        report_real_files(files, out, release)
        report_jobs(files[::-(-len(files) // 100)], Path(name, "batch"))


if __name__ == "__main__":
    main()
