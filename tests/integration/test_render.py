"""smaf render, as a user runs it."""
import io
import json
import os
import pty
import resource
import signal
import struct
import subprocess
import wave

import numpy as np
import pytest

import smaf_file as f
from listening import level, pitch_hz
from programs import SANITIZER, SMAF


@pytest.fixture(autouse=True)
def tone(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    path = tmp_path / "tone.mmf"
    path.write_bytes(f.sine_tone(400))
    return path


def render(*arguments, status=0, **options):
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, **options}
    run = subprocess.run([SMAF, "render", *arguments], timeout=60, **options)
    assert run.returncode == status, run.stderr
    return run


def read_wav(source):
    with wave.open(io.BytesIO(source) if isinstance(source, bytes) else source) as wav:
        assert (wav.getnchannels(), wav.getsampwidth()) == (2, 2)
        samples = np.frombuffer(wav.readframes(wav.getnframes()), "<i2").reshape(-1, 2)
        assert len(samples) == wav.getnframes()
        return samples, wav.getframerate()


def sound(*arguments):
    return read_wav(render(*arguments, "-o", "-").stdout)[0]


def test_writes_the_whole_file_as_wav_and_says_nothing():
    assert render("tone.mmf", "-o", "out.wav").stderr == b""
    samples, rate = read_wav("out.wav")
    assert (len(samples), rate, pitch_hz(samples[:, 0])) == (19200, 48000, 439)


def test_pipes_give_the_same_bytes(tone):
    render("tone.mmf", "-o", "OUT.WAV")
    piped = render("-", "-o", "-", input=tone.read_bytes()).stdout
    assert piped == tone.with_name("OUT.WAV").read_bytes()


@pytest.mark.parametrize("options, frames", [
    (["--max-seconds", "0.25"], 12000),
    (["--max-seconds", "9"], 19200),
    (["--max-seconds", "0"], 0),
    (["--max-seconds", "250ms"], 12000),
    (["--loops", "forever", "--max-seconds", "0:01.5"], 72000),
    (["--start", "0.1"], 14400),
    (["--start", "100ms", "--max-seconds", "0.2s"], 9600),
    (["--loops", "3"], 57600),
    (["--loops", "0", "--max-seconds", "2"], 96000),
])
def test_length(options, frames):
    assert len(sound("tone.mmf", *options)) == frames


def test_the_last_note_of_a_phrase_file_rings_out(tone):
    sequence = f.handy_control(0, 0, 0) + f.handy_note(0, gate=10) + f.handy_wait(10) + f.HANDY_END
    tone.write_bytes(f.smaf(f.phrase_track(sequence, 11), content_type=0xF0))
    once, twice = sound("tone.mmf"), sound("tone.mmf", "--loops", "2")
    assert len(twice) - len(once) == 9600
    assert once[9600:].any()


@pytest.mark.parametrize("rate", [8000, 44100, 96000])
def test_another_rate_keeps_length_pitch_and_time(rate):
    samples, written = read_wav(render("tone.mmf", "--rate", str(rate), "-o", "-").stdout)
    assert (written, len(samples)) == (rate, rate * 4 // 10)
    native = sound("tone.mmf")[:, 0]
    expected = np.interp(np.arange(len(samples)) * 48000 / rate, np.arange(len(native)), native)
    assert np.abs(samples[:, 0] - expected)[200:-200].max() < native.max() / 50


@pytest.mark.parametrize("piped", [False, True])
def test_flac_holds_the_same_samples(tone, piped):
    run = render("tone.mmf", *(["--format", "flac", "-o", "-"] if piped else ["-o", "a.flac"]))
    raw = subprocess.check_output(
        ["flac", "-dcs", "--force-raw-format", "--endian=little", "--sign=signed", "-"],
        input=run.stdout if piped else tone.with_name("a.flac").read_bytes())
    assert raw == sound("tone.mmf").tobytes()


def test_ogg_is_vorbis_of_the_whole_length(tone):
    render("tone.mmf", "-o", "a.ogg")
    data = tone.with_name("a.ogg").read_bytes()
    assert data.startswith(b"OggS") and b"\x01vorbis" in data
    assert struct.unpack_from("<q", data, data.rindex(b"OggS") + 6) == (19200,)


@pytest.mark.parametrize("name", ["a.wav", "a.flac", "a.ogg", "a.opus", "a.mp3"])
def test_each_format_has_the_tags_the_length_and_the_sound(tone, name):
    tone.write_bytes(f.sine_tone(400, 69, f.tags(ST="着信 é=1", AN="Лена", CR="  ")))
    assert render("tone.mmf", "-o", name).stderr == b""
    probed = json.loads(subprocess.check_output(
        ["ffprobe", "-v", "error", "-of", "json", "-show_format", "-show_streams", name]))
    tags = {key.lower(): text for part in (probed["format"], *probed["streams"])
            for key, text in part.get("tags", {}).items() if key.lower() != "encoder"}
    assert tags == {"title": "着信 é=1", "artist": "Лена"}
    samples = np.frombuffer(subprocess.check_output(
        ["ffmpeg", "-v", "error", "-i", name, "-f", "s16le", "-"]), "<i2").reshape(-1, 2)
    assert abs(len(samples) - 19200) < 1152 and pitch_hz(samples[:, 0]) == 439


def test_a_wav_in_a_pipe_is_only_a_header_and_samples(tone):
    tone.write_bytes(f.sine_tone(400, 69, f.tags(ST="Title")))
    assert len(render("tone.mmf", "-o", "-").stdout) == 44 + 19200 * 4


def chord(*keys):
    """Each key is a loud sine on a channel of its own."""
    notes = b"".join(f.program(0, 0, channel, bank=(f.MELODIC, 1)) + f.control(0, 7, 127, channel) +
                     f.note(0, key, 100, 127, channel) for channel, key in enumerate(keys))
    return f.smaf(f.mobile_track(f.master_volume(127) + notes + f.end(100), setup=f.fm_voice(0)))


def test_gain_and_normalize_act_before_the_chip_clips(tone):
    tone.write_bytes(chord(*[69] * 12))
    assert sound("tone.mmf").max() == 32767
    softer, normal = sound("tone.mmf", "--gain", "-20dB"), sound("tone.mmf", "--normalize")
    assert softer.max() > 32767 / 10 * 1.2
    assert np.abs(normal).max() == pytest.approx(32768 * 10 ** (-1 / 20), abs=2)
    assert np.abs(normal - softer * (normal.max() / softer.max())).max() < 20


def test_normalize_raises_a_quiet_file_and_a_gain_that_clips_is_named():
    assert sound("tone.mmf").max() < 20000 < sound("tone.mmf", "-n", "--rate", "8000").max() < 29300
    assert b"clip at this gain" in render("tone.mmf", "--gain", "40", "-o", "a.wav").stderr


def test_start_leaves_out_the_head_and_changes_no_sample():
    whole = sound("tone.mmf", "--loops", "2")
    assert np.array_equal(sound("tone.mmf", "--loops", "2", "--start", "500ms"), whole[24000:])
    assert b"past its end" in render("tone.mmf", "--start", "1s", "-o", "a.wav", status=1).stderr
    assert os.listdir() == ["tone.mmf"]


def test_channels_are_counted_from_one(tone):
    keys = 60, 65, 70, 75, 80
    tone.write_bytes(chord(*keys))
    samples = sound("tone.mmf", "--channels", "1,3-4", "--gain=-12")
    assert [level(samples, key) > 100 for key in keys] == [True, False, True, True, False]
    assert b"is silence" in render("tone.mmf", "--channels", "9", "-o", "a.wav").stderr


def test_many_files_go_to_a_directory_and_a_bad_one_stops_no_other(tone):
    tone.with_name("bad.mmf").write_text("not a ringtone")
    tone.with_name("着信音.v2.MMF").write_bytes(f.sine_tone(100))
    run = render("tone.mmf", "bad.mmf", "着信音.v2.MMF", "-o", "out", status=1)
    assert sorted(os.listdir("out")) == ["tone.wav", "着信音.v2.wav"]
    assert len(read_wav("out/着信音.v2.wav")[0]) == 4800
    for text in (b"[1/3] out/tone.wav", b"bad.mmf: ", b"1 of 3 files failed"):
        assert text in run.stderr


def test_two_files_of_one_name_do_not_overwrite_each_other(tone):
    tone.with_name("tone.spf").write_bytes(f.sine_tone(100))
    assert b"skipped" in render("tone.mmf", "tone.spf", "-o", "out", status=1).stderr
    assert len(read_wav("out/tone.wav")[0]) == 19200


def test_a_terminal_gets_a_progress_line_that_is_cleared():
    ours, theirs = pty.openpty()
    render("tone.mmf", "tone.mmf", "-o", "out", "-j1", stderr=theirs, status=1)
    os.close(theirs)
    assert b"Rendering 1 of 2: 0%  tone.mmf\x1b[?7h\r\x1b[K" in os.read(ours, 4096)
    os.close(ours)


@pytest.mark.parametrize("link", [os.link, os.symlink])
def test_the_input_is_never_overwritten(tone, link):
    link("tone.mmf", "alias.wav")
    assert b"over an input" in render("tone.mmf", "-o", "alias.wav", status=1).stderr
    assert tone.read_bytes() == f.sine_tone(400)


@pytest.mark.parametrize("name", ["old.wav", "old.flac", "old.ogg"])
def test_a_failed_write_leaves_the_old_file(tone, name):
    def limit_file_size():
        signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
        resource.setrlimit(resource.RLIMIT_FSIZE, (4500, 4500))

    tone.with_name(name).write_text("old")
    run = render("tone.mmf", "--loops", "10", "-o", name, status=1, preexec_fn=limit_file_size)
    assert b"File too large" in run.stderr
    assert tone.with_name(name).read_text() == "old"
    assert sorted(os.listdir()) == [name, "tone.mmf"]


def test_more_than_a_wav_holds_is_refused_at_once():
    assert b"4 GiB" in render("tone.mmf", "--loops", "100000", "-o", "a.wav", status=1).stderr
    assert os.listdir() == ["tone.mmf"]


@pytest.mark.skipif(bool(SANITIZER), reason="the sanitizers need terabytes of address space")
def test_output_may_be_larger_than_memory(tone):
    def limit_memory():
        resource.setrlimit(resource.RLIMIT_DATA, (16 << 20, 16 << 20))

    render("tone.mmf", "--loops", "500", "-o", "/dev/null", preexec_fn=limit_memory)


def test_a_bank_replaces_a_built_in_voice(tone):
    twelfth = f.fm_body(f.operator(ar=0), f.operator(multi=3))
    tone.with_name("my.vm3").write_bytes(f.bank(f.bank_voice(0, twelfth)))
    tone.write_bytes(f.smaf(f.mobile_track(f.program(0, 0) + f.note(0, 69) + f.end(100))))
    assert pitch_hz(sound("tone.mmf", "--bank", "my.vm3")[:, 0]) == 1318
    assert pitch_hz(sound("tone.mmf")[:, 0]) != 1318
    run = render("tone.mmf", "--bank", "tone.mmf", "-o", "a.wav", status=1)
    assert b"tone.mmf: it has no voices of its own" in run.stderr


@pytest.mark.parametrize("arguments, cause", [
    (["-o", "a.wav"], "needs a file"),
    (["tone.mmf"], "needs -o"),
    (["tone.mmf", "-o", "a.aac"], "does not end in .wav"),
    (["tone.mmf", "tone.mmf", "-o", "a.wav"], "must name a directory"),
    (["tone.mmf", "-o", "a.wav", "--rate", "44.1"], "--rate"),
    (["tone.mmf", "-o", "a.wav", "--max-seconds", "nan"], "--max-seconds"),
    (["tone.mmf", "-o", "a.wav", "--start", "1:5"], "such as 500ms"),
    (["tone.mmf", "-o", "a.wav", "--start", "-1"], "--start"),
    (["tone.mmf", "-o", "a.opus", "--rate", "44100"], "one of 8000, 12000"),
    (["tone.mmf", "-o", "a.wav", "--gain", "3", "--normalize"], "leave out --gain"),
    (["tone.mmf", "-o", "a.wav", "--channels", "0"], "--channels"),
    (["tone.mmf", "-o", "a.wav", "--channels", "1,"], "--channels"),
    (["tone.mmf", "-o", "a.wav", "--channels", "3-2"], "--channels"),
    (["tone.mmf", "-o", "a.wav", "--jobs", "0"], "--jobs"),
    (["tone.mmf", "-o", "a.wav", "--encoding", "nonesuch"], "--encoding"),
    (["tone.mmf", "-o", "a.wav", "--loops", "0"], "never ends"),
    (["tone.mmf", "-o", "a.wav", "--format", "aac"], "--format"),
])
def test_wrong_usage(arguments, cause):
    assert cause in render(*arguments, status=2).stderr.decode()
    assert os.listdir() == ["tone.mmf"]


def test_a_phrase_starts_11_ms_late_and_rings_past_its_end(tone):
    ringing = f.ma2_voice().replace(b"\xF0\xF0", b"\x10\xF0")
    tone.write_bytes(f.smaf(f.phrase_track(f.handy_note(0, gate=5), ringing), content_type=0xF0))
    samples = sound(tone)[:, 0]
    assert len(samples) == (11 + 100 + 400) * 48
    assert np.flatnonzero(samples)[0] == 11 * 48 + 1
    assert samples[-480:].any()
