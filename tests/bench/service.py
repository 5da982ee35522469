"""Measures the daemon as a ringtone service, on the test sound card: `make bench-service`."""
import contextlib
import os
import random
import re
import socket
import sys
import tempfile
import threading
import time
from pathlib import Path

import numpy as np

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "support"))

from listening import private_kib, rendered, wake_ups  # noqa: E402
from private_daemon import Daemon, wait_until  # noqa: E402
from programs import BUILD  # noqa: E402
from smaf_file import sine_tone  # noqa: E402
from sound_card import Card  # noqa: E402

ROUNDS = 200
CLIENTS = 200
SIEGE_SECONDS = 10
CALL = (BUILD / "conf/tones/call.mmf").read_bytes()


@contextlib.contextmanager
def daemon_on_card(config=""):
    with tempfile.TemporaryDirectory(prefix="smafd-") as folder:
        card = Card(folder)
        daemon = Daemon(folder, "[daemon]\nlog-level = warning\n" + config, "card", card.env)
        try:
            yield daemon, card
        finally:
            daemon.stop()


def show(name, value):
    print(f"{name:<46}{value}", flush=True)


def show_times(name, seconds):
    median, high, worst = np.percentile(np.array(seconds) * 1000, [50, 99, 100])
    show(name, f"median {median:.1f} ms, 99% {high:.1f} ms, worst {worst:.1f} ms")


def play_and_stop(data):
    """For each round, from `play` to its first sample's write, and from `stop` to silence."""
    with daemon_on_card() as (daemon, card):
        client = daemon.connect()
        client.play_through(sine_tone(100))
        rounds = []
        for _ in range(ROUNDS):
            time.sleep(random.uniform(0.005, 0.015))
            played = time.monotonic()
            playback = client.play(data)["id"]
            time.sleep(random.uniform(0.04, 0.05))
            stopped = time.monotonic()
            client.ok(f"stop {playback}")
            client.wait_for("ended", id=playback)
            rounds.append((played, stopped, time.monotonic()))
        xruns = daemon.status()["xruns"]
        daemon.stop()
        sounding = card.samples().any(axis=1)
        written, heard = (times[sounding] for times in card.times())
    played, stopped, ended = np.array(rounds).T
    return (written[np.searchsorted(written, played)] - played,
            heard[np.searchsorted(written, ended) - 1] - stopped, xruns)


def pester(path, kind, over):
    """One bad client, which comes back whenever it is thrown out."""
    while not over.is_set():
        with socket.socket(socket.AF_UNIX) as peer, contextlib.suppress(OSError):
            peer.connect(str(path))
            peer.settimeout(SIEGE_SECONDS / 4)
            if kind == "rubbish":
                while not over.wait(0.02):
                    peer.sendall(os.urandom(2000))
            elif kind == "never reads":
                while not over.is_set():
                    peer.sendall(b"subscribe\nstatus\nhelp\n" * 100)
            else:
                peer.sendall(random.choice([b"play vol", b"play size=100000\n" + CALL]))
                over.wait(SIEGE_SECONDS / 2)


def besiege(daemon):
    """Returns the daemon's memory at its highest, and once they have gone."""
    over = threading.Event()
    kinds = ["stalled", "rubbish", "never reads"]
    threads = [threading.Thread(target=pester, args=(daemon.socket, kinds[i % 3], over))
               for i in range(CLIENTS)]
    for thread in threads:
        thread.start()
    peak = 0
    for _ in range(SIEGE_SECONDS * 10):
        time.sleep(0.1)
        peak = max(peak, private_kib(daemon.process.pid))
    over.set()
    for thread in threads:
        thread.join()
    time.sleep(1)
    return peak, private_kib(daemon.process.pid)


def bad_clients():
    tone = sine_tone(600000)
    with daemon_on_card() as (daemon, card):
        daemon.connect().play(tone)
        time.sleep(1)
        sizes = [private_kib(daemon.process.pid)]
        for _ in range(3):
            sizes += besiege(daemon)
        status = daemon.status()
        daemon.stop()
        samples = card.samples()[:status["frames"]]
    expected = rendered(tone, "--max-seconds", len(samples) // 48000 + 1)[:len(samples)]
    show(f"{CLIENTS} bad clients: gaps in {len(samples) // 48000} s of a tone",
         f"{status['xruns']} xruns, {np.count_nonzero(samples != expected)} wrong samples, "
         f"{status['scheduling']}")
    show("  memory before", f"{sizes[0]} KiB")
    show("  at the height of each of three waves", ", ".join(map(str, sizes[1::2])) + " KiB")
    show("  after each", ", ".join(map(str, sizes[2::2])) + " KiB")


def cpu_seconds(pid):
    return sum(int(path.read_text().split()[0])
               for path in Path(f"/proc/{pid}/task").glob("*/schedstat")) / 1e9


def memory(pid):
    """The second figure adds the pages of code that no other process happens to be using."""
    rollup = Path(f"/proc/{pid}/smaps_rollup").read_text()
    unshared = sum(map(int, re.findall(r"^Private_\w+: +(\d+)", rollup, re.M)))
    return f"{private_kib(pid)} KiB; with unshared code {unshared} KiB"


def idle():
    with tempfile.TemporaryDirectory(prefix="smafd-") as folder:
        daemon = Daemon(folder, "[audio]\nidle = 100", "null")
        pid = daemon.process.pid
        time.sleep(1)
        show("private memory, idle from the start", memory(pid))
        client = daemon.connect()
        cpu, started = cpu_seconds(pid), time.monotonic()
        ended = client.play_through(CALL)
        show("processor time while the call tone rings",
             f"{100 * (cpu_seconds(pid) - cpu) / (ended.time - started):.2f}% of a core")
        wait_until(lambda: client.ok("status")["device_state"] == "closed")
        time.sleep(1)
        before = wake_ups(pid)
        time.sleep(5)
        show("private memory, idle after it", memory(pid))
        show("wake-ups in 5 idle seconds", wake_ups(pid) - before)
        daemon.stop()


def main():
    first_samples, silences, xruns = play_and_stop(CALL)
    show_times("play to first sample written, PCM open", first_samples)
    show_times("stop to silence heard", silences)
    show(f"  xruns in those {ROUNDS} rounds", xruns)
    bad_clients()
    idle()


if __name__ == "__main__":
    main()
