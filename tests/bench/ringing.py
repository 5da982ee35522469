"""`make bench-ringing`: how soon a ring is heard, and what it costs, beside pw-play."""
import contextlib
import os
import random
import re
import statistics
import subprocess
import sys
import time
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "support"))

import heavy_files  # noqa: E402
from fake_sequencer import Keyboard  # noqa: E402
from private_daemon import Daemon, wait_until  # noqa: E402
from programs import BUILD, SMAF  # noqa: E402
from service import CALL, cpu_seconds, daemon_on_card, show, show_times  # noqa: E402
from smaf_file import sine_tone  # noqa: E402
from sound_servers import PipeWire, PipeWirePlugin  # noqa: E402

ROUNDS = 30
QUANTUM = 1024
MIB = 1 << 20
SMAFCTL = BUILD / ".libs/smafctl"  # without libtool's script, whose time would count
CLOSES_AT_ONCE = "[audio]\nidle = 100ms\n"


@contextlib.contextmanager
def daemon_on_server(route, config=""):
    with route(QUANTUM) as server:
        server.start()
        server.own_env["LD_LIBRARY_PATH"] = str(BUILD / "lib/.libs")
        keyboard = Keyboard(server.folder)
        daemon = Daemon(server.folder, config, server.device, server.env | keyboard.env,
                        server.prefix)
        server.callback(daemon.stop)
        yield server, daemon, keyboard


def exported(folder, data, extension):
    song = folder / "song.mmf"
    song.write_bytes(data)
    subprocess.run([SMAF, "render", "-q", song, "-o", song.with_suffix(extension)], check=True)
    return song, song.with_suffix(extension)


def seconds_to_sink(server, start):
    time.sleep(random.uniform(0.2, 0.25))
    return server.seconds_to_sound(start)


def cold_start_on_server(route, name):
    with daemon_on_server(route, CLOSES_AT_ONCE) as (server, daemon, _):
        song, wav = exported(server.folder, sine_tone(60), ".wav")
        commands = {f"smafctl play, {name}": [SMAFCTL, "--socket", daemon.socket, "play", song]}
        if route is PipeWire:
            commands["pw-play of a WAV file"] = ["pw-play", wav]
        times = {title: [] for title in commands}
        for _ in range(ROUNDS):
            for title, command in commands.items():
                times[title].append(seconds_to_sink(server, lambda: server.spawn(*command)))
                assert server.processes[-1].wait() == 0
                wait_until(lambda: daemon.status()["device_state"] == "closed")
    for title, seconds in times.items():
        show_times(title, seconds)


def cold_start_on_card():
    with daemon_on_card(CLOSES_AT_ONCE) as (daemon, card):
        (daemon.folder / "song.mmf").write_bytes(sine_tone(60))
        times = []
        for _ in range(ROUNDS):
            began = time.monotonic()
            subprocess.run([SMAFCTL, "--socket", daemon.socket, "play", daemon.folder / "song.mmf"],
                           check=True)
            wait_until(lambda: daemon.status()["device_state"] == "closed")
            heard = card.times()[1][card.samples().any(axis=1)]
            times.append(heard[heard > began][0] - began)
    show_times("smafctl play, ALSA card", times)


def live_notes():
    with daemon_on_server(PipeWire) as (server, _, keyboard):
        times = []
        for _ in range(ROUNDS + 1):
            times.append(seconds_to_sink(server, keyboard.press))
            keyboard.release()
    show_times(f"live note, at a quantum of {QUANTUM / 48:.1f} ms", times[1:])


def processor_time():
    with daemon_on_server(PipeWire, CLOSES_AT_ONCE) as (server, daemon, _):
        _, ogg = exported(server.folder, CALL, ".ogg")
        client, ours, theirs = daemon.connect(), [], []
        client.socket.settimeout(60)
        for _ in range(3):
            before = cpu_seconds(daemon.process.pid)
            playback = client.play(CALL)
            client.wait_for("ended", id=playback["id"])
            ours.append(cpu_seconds(daemon.process.pid) - before)
            usage = os.wait4(server.spawn("pw-play", ogg).pid, 0)[2]
            theirs.append(usage.ru_utime + usage.ru_stime)
    show(f"CPU for the call tone, {playback['length_ms']} ms long",
         f"smafd {1000 * statistics.median(ours):.0f} ms, "
         f"pw-play of an Ogg file {1000 * statistics.median(theirs):.0f} ms")


@contextlib.contextmanager
def crowd(daemon, data, count):
    """So many clients play the same file."""
    (daemon.folder / "heavy").write_bytes(data)
    command = [SMAFCTL, "--socket", daemon.socket, "play", "--detach", daemon.folder / "heavy"]
    clients = [subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
               for _ in range(count)]
    yield
    for client in clients:
        client.wait()
    daemon.ask("stop")


def heavy_neighbours():
    ringtone, song, times = heavy_files.recording(353000), heavy_files.dense_song(3900000), []
    # Each song loads until it has 80 MiB, which is all that the default budget gives one file.
    with daemon_on_card() as (daemon, _):
        client = daemon.connect()
        for _ in range(10):
            with crowd(daemon, song, 12):
                time.sleep(random.uniform(0.01, 0.1))
                began = time.monotonic()
                client.play(ringtone, "role=ringtone")
                times.append(time.monotonic() - began)
    show_times("a ringtone's reply, while 12 large songs load", times)
    with daemon_on_card() as (daemon, _):
        with crowd(daemon, heavy_files.recording(12 * MIB), 16):
            pass
        peak = re.search(r"VmHWM:\s*(\d+)", Path(f"/proc/{daemon.process.pid}/status").read_text())
    show("peak memory, with 16 plays of 12 MiB", f"{int(peak[1]) >> 10} MiB")


def main():
    cold_start_on_card()
    cold_start_on_server(PipeWire, "PipeWire")
    cold_start_on_server(PipeWirePlugin, "ALSA's pipewire plugin")
    live_notes()
    processor_time()
    heavy_neighbours()


if __name__ == "__main__":
    main()
