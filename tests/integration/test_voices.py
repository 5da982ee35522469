"""smaf voices, and banks in every format."""
import subprocess
from xml.etree import ElementTree

import numpy as np
import pytest

import banks
import midi_file as m
import smaf_file as f
from conversion import check, convert, convert_with_remarks, run
from listening import key_of, rendered
from programs import BUILD, SMAF
from smaf_reader import Score

SINE = "[program 0]\nAR = 0 15\nTL = 63 0\n"
OCTAVE_UP = SINE + "MULTI = 1 2\n"
A4 = m.midi(m.note(0, 69, 400))
SAW = bytes(range(0, 256, 16))
FOUR = f.fm_body(*(f.operator(dr=3, sl=2, tl=9 * i, multi=i, ws=i, fb=i) for i in range(4)), alg=5)
VOICES = (f.exclusive(1, f.MELODIC, 1, 0, 0, 0, *f.pack(FOUR))
          + f.pcm_voice(1, 5, 0, 15) + f.voice_wave(5, SAW)
          + f.pcm_voice(2, 6, 2, 30, wave_format=0) + f.voice_wave(6, SAW, wave_format=0)
          + f.exclusive(1, f.DRUMS, 0, 0, 40, 0, *f.pack(bytes([72]) + FOUR[1:])))


def song(setup=b"", programs=range(3), bank=1, drums=(40,)):
    notes = b"".join(f.program(0, number, bank=(f.MELODIC, bank)) + f.note(0, 50 + number % 30, 8)
                     + f.control(10, 1, number) for number in programs)
    notes += b"".join(f.note(10, key, 8, channel=9) for key in drums)
    return f.smaf(f.mobile_track(f.master_volume(100) + notes + f.end(20), setup=setup))


def voices(data, *options):
    result = run("voices", *options, "-", data=data)
    assert result.returncode == 0, result.stderr
    return result.stdout


def as_text(data):
    return voices(data.encode() if isinstance(data, str) else data, "-o", "-")


@pytest.fixture
def play(tmp_path):
    def play_with(bank, music=A4):
        path = tmp_path / "bank"
        path.write_bytes(bank.encode() if isinstance(bank, str) else bank)
        return rendered(music, "--bank", path)
    return play_with


def key_heard(sound):
    return key_of(sound[2000:18000])


def test_the_built_in_voices_are_listed():
    lines = run("voices").stdout.decode().splitlines()
    assert len(lines) == 1 + 128 + 61
    assert lines[1].split()[:3] == ["124/0", "0", "-"] and lines[1].endswith("grand piano")
    assert lines[-1].split()[:3] == ["125/0", "0", "84"]


def test_a_ringtones_voices_are_listed():
    lines = [" ".join(line.split()) for line in voices(song(VOICES)).decode().splitlines()]
    assert lines[1:] == ["124/1 0 - FM, 4 operators", "124/1 1 - PCM, wave 5",
                         "124/1 2 - PCM, wave 6", "125/0 0 40 FM, 4 operators"]


def test_a_ringtone_with_no_voices_says_so_and_makes_no_bank(tmp_path):
    assert voices(song()) == b"standard input: no voices of its own\n"
    result = run("voices", "-", "-o", tmp_path / "a.ini", data=song())
    assert result.returncode == 1 and not list(tmp_path.iterdir())


def test_the_built_in_bank_sounds_the_same_through_text(play):
    music = song(programs=range(128), bank=0, drums=range(24, 85))
    assert np.array_equal(play(run("voices", "-o", "-").stdout, music), rendered(music))


@pytest.mark.parametrize("form", [None, "ini", "vm3", "syx"])
def test_voices_lifted_from_a_ringtone_sound_as_they_did_in_it(play, form):
    bank = voices(song(VOICES), "-f", form) if form else song(VOICES)
    assert np.array_equal(play(bank, song()), rendered(song(VOICES)))
    assert not np.array_equal(rendered(song()), rendered(song(VOICES)))
    assert as_text(bank) == as_text(song(VOICES))


def test_an_ma2_drum_takes_the_pitch_that_the_ringtone_plays_it_at(play):
    drum = f.ma2_voice(38).replace(b"\x43\x03\0\0", b"\x43\x03\0\x81")
    notes = f.handy_control(0, 1, 0x81) + f.handy_control(0, 0, 38) + f.handy_note(0, 76)
    ringtone = f.smaf(f.handy_track(notes + f.HANDY_END, setup=drum), content_type=1)
    assert key_heard(play(ringtone, m.midi(m.note(0, 38, 400, channel=9)))) == 76


def test_a_vm5_bank_keeps_its_names_waves_and_filters_in_text(play):
    saw = f.fm_body(f.operator(ar=0, tl=63), f.operator(ws=24))
    name, noise = "ﾘｰﾄﾞ; 低音".encode("cp932"), banks.filter_bytes(7000, 0, 1, 1)
    bank = banks.vm5(banks.vm5_voice(0, saw, name, banks.filter_bytes(5000, 9)),
                     banks.vm5_voice(1, f.pcm_body(0, 0, 15)),
                     banks.vm5_voice(2, f.pcm_body(9, 0, 15), b"", noise),
                     wave=SAW)
    text, music = as_text(bank), song(bank=0)
    assert "name = ﾘｰﾄﾞ\\; 低音\n".encode() in text and b"FC0    = 5000" in text
    assert b"data = " + SAW.hex().encode() in text and b"NOISE  =  1" in text
    assert as_text(text) == text
    assert np.array_equal(play(text, music), play(bank, music))


@pytest.mark.parametrize("form", ["vm3", "syx"])
def test_what_the_ma3s_forms_cannot_hold_is_named(form):
    text = SINE + "name = A name of more than 16 bytes\nQ = 3\nKEY_STEP = 50\n"
    said = run("voices", "-f", form, "-", data=text.encode()).stderr
    assert b"dropped 1 filter" in said and b"dropped 1 key step" in said and b"name" in said


def test_a_vma_bank_replaces_the_programs_or_the_drums(play):
    assert key_heard(play(banks.vma(128, multi=2))) == 81
    assert key_heard(play(banks.vma(79, key=64), m.midi(m.note(0, 38, 400, channel=9)))) == 64
    assert b"125/0         0   13  FM, 2 operators              Sine 0" in voices(banks.vma(79))


@pytest.mark.parametrize("bank", [banks.vma(2),
                                  banks.vm5(banks.vm5_voice(0, f.fm_body()), wave=SAW),
                                  b"\xF0\x43\x79\x06\x7F\x7F\xF7"], ids=["vma", "vm5", "syx"])
def test_a_bank_that_is_cut_short_is_refused(bank):
    result = run("voices", "-", data=bank[:-1])
    assert result.returncode == 1 and b"at byte" in result.stderr


def test_a_voice_without_its_wave_is_left_out_with_a_warning():
    result = run("voices", "-", data=f.bank(f.bank_voice(3, f.pcm_body(7, 0, 15))))
    assert b"[program 3] is left out: there is no wave 7" in result.stderr


def test_a_changed_number_is_heard_and_can_be_embedded(play, tmp_path):
    assert (key_heard(play(SINE)), key_heard(play(OCTAVE_UP))) == (69, 81)
    assert key_heard(rendered(convert(A4, "--bank", tmp_path / "bank"))) == 81


@pytest.mark.parametrize("heading, events", [
    ("program 0", m.program(0, (f.MELODIC, 3)) + m.note(0, 69, 400)),
    ("drum 38", m.program(3, (f.DRUMS, 0)) + m.note(0, 38, 400)),
    ("drum 88", m.program(3, (f.DRUMS, 0)) + m.note(0, 88, 400))], ids=range(3))
def test_the_first_bank_and_kit_stand_in_for_the_others_in_a_conversion(play, tmp_path, heading,
                                                                        events):
    text = OCTAVE_UP.replace("program 0", heading) + "KEY = 69"
    assert key_heard(play(text, m.midi(events))) == 81
    ringtone, remarks = convert_with_remarks(m.midi(events), "--bank", tmp_path / "bank")
    assert key_heard(rendered(ringtone)) == 81 and "no sound" not in remarks


@pytest.mark.parametrize("text, words", [
    (SINE + "Q = 3", "dropped 1 filter"), (SINE + "KEY_STEP = 50", "dropped 1 key step"),
    ("[program 0]\ntype = PCM\nNOISE = 1", "dropped 1 filter")], ids=range(3))
def test_a_conversion_names_what_a_ringtone_cannot_hold_of_a_patch(tmp_path, text, words):
    (tmp_path / "bank").write_text(text)
    song = m.midi(m.note(0, 69) + m.note(200, 72))
    ringtone, remarks = convert_with_remarks(song, "--bank", tmp_path / "bank")
    assert words in remarks and check(ringtone)[0]


@pytest.mark.parametrize("key", [13, 23, 85, 88])
def test_a_banks_drum_outside_the_built_in_kit_plays_and_stops(play, key):
    bank = SINE.replace("program 0", f"drum {key}") + "KEY = 64\nRR = 15 15\n"
    sound = play(bank, m.midi(m.note(0, key, 400, channel=9) + m.note(900, 60, 10, velocity=1)))
    assert key_heard(sound) == 64 and not sound[600 * 48:800 * 48].any()


def test_a_whole_drum_bank_leaves_the_vibrator_silent(play, tmp_path):
    music = m.midi(m.program(124, (121, 6)) + m.note(0, 60, 400))
    assert not play(banks.vma(79, key=64), music).any()
    ringtone = convert(music, "--bank", tmp_path / "bank")
    assert not rendered(ringtone).any() and Score(ringtone).status[0] & 0x20


def test_a_sample_of_ones_own_plays(play):
    cycle = np.round(100 * np.sin(np.arange(21) * np.pi / 10)).astype(np.int8).tobytes()
    text = ("[program 0]\ntype = PCM\nWAVE = 1\nFS = 5232\nLOOP = 0\nEND = 20\n"
            f"[wave 1]\nformat = signed8\ndata = {cycle[:8].hex(' ')}\ndata = {cycle[8:].hex()}\n")
    assert key_heard(play(text)) == 69


CLEAN = "[drum 36, kit 1]\nname = Größe C#\nALG = 1\nTL = 3 4\n"


@pytest.mark.parametrize("saved", [
    CLEAN.replace("\n", "\r\n").encode("utf-8-sig"), CLEAN.replace("\n", "\r").encode(),
    CLEAN.encode("utf-16"), CLEAN.encode("cp1252"), CLEAN.rstrip().encode(),
    CLEAN.replace("\n", " \t\n\n\t  ").encode(), CLEAN.replace(" = ", "=").encode(),
    CLEAN.replace(" ", "\u00A0").encode(), CLEAN.replace("3 4", "03,4 # soft").encode(),
    CLEAN.replace("\n", ";" + "long " * 99 + "\n# note\n").encode(), CLEAN.encode() + b"\x1A",
    CLEAN.replace("\n", "  # checked\n").encode(), CLEAN.replace("\n", "\t#old\n").encode(),
    '[ DRUM 36 Kit 1 ] # kick\ntl: 3 4 0 0\nalg = 1\nName = "Größe C#"'.encode(),
], ids=range(14))
def test_a_file_as_editors_save_it_reads_as_a_clean_one(saved):
    assert "name = Größe C#\n".encode() in as_text(CLEAN)
    assert as_text(saved) == as_text(CLEAN)


@pytest.mark.parametrize("name", ['"Hi"', "a ; b", "a\\", "\\;", "[x] = y", "<&>", "Piano #2",
                                  "a # b", "#a"])
def test_any_name_survives(name):
    bank = banks.vm5(banks.vm5_voice(0, f.fm_body(), name.encode()))
    assert voices(as_text(bank)).decode().endswith(f" {name}\n")
    names = ElementTree.fromstring(voices(bank, "--midnam"))
    assert names.find(".//Patch[@Number='0']").get("Name") == name


@pytest.mark.parametrize("text, message", [
    ("[program 0]\n\nTL = 0 64", "line 3: TL must be a whole number from 0 to 63, not 64"),
    ("[program 0]\r\nAR = -1 0", "line 2: AR must be a whole number from 0 to 15, not -1"),
    ("[program 0]\nALG = 1.5", "line 2: ALG must be a whole number from 0 to 7, not 1.5"),
    ("[program 0]\nALG =", "line 2: ALG needs a number from 0 to 7"),
    ("[program 0]\nALG = 1 2", "line 2: ALG takes one number from 0 to 7"),
    ("[program 0]\nTL = 1 2\nALG = 5", "line 2: TL needs 4 numbers from 0 to 63"),
    ("[program 0]\nBO = 1\nbo = 2", "line 3: BO is already set in line 2"),
    ("[program 0]\nATTACK = 1", "line 2: a voice has no parameter ATTACK"),
    ("[program 0]\nTL 1 2", "line 2: it is neither KEY = VALUE nor a [section]"),
    ("[program 0]\nFS = 1", "line 2: FS needs type = PCM"),
    ("[program 0]\nFIXED = 0 5", "line 2: FIXED must be 0, or from 8192 to 16383"),
    ("[program 0]\ntype = PCM\nWAVE = 3\nEND = 9", "line 3: the file has no [wave 3]"),
    ("[drum 9]\ntype = PCM\nRM = 1\nWAVE = 7\nEND = 9",
     "line 4: with RM = 1, WAVE must be from 0 to 6"),
    ("[program 128]", "line 1: program must be a whole number from 0 to 127, not 128"),
    ("[program 0]\n[program 0, bank 0]", "line 2: [program 0, bank 0] is in the file twice"),
    ("[program 0, kit 1]", "line 1: [program 0, kit 1] is not [program N]"),
    ("[program 0]\n[program 1\nTL = 1 1", "line 2: a section's line must end with ]"),
    ("TL = 1 1", "line 1: TL comes before any section"),
    ("[wave 0]\ndata = 123", "line 2: data must be pairs of hexadecimal digits"),
    ("[wave 0]\ndata = 12", "line 1: a wave needs a format"),
    ("[wave 0]\ndata = " + "00" * 200, "line 2: it is longer than"),
    ("; nothing", "it has no voices"),
    ("\0\1\2", "not a voice bank"),
], ids=lambda value: value[:40])
def test_a_mistake_gets_its_line_and_the_allowed_range(text, message):
    result = run("voices", "-", data=text.encode())
    assert result.returncode == 1 and message in result.stderr.decode()


def test_the_name_document_lists_the_built_in_voices_and_a_banks_over_them():
    installed = (BUILD / "tools" / "smaf" / "smafd-ma3.midnam").read_bytes()
    assert installed == run("voices", "--midnam").stdout
    plain = ElementTree.fromstring(installed)
    assert len(plain.findall(".//PatchBank[@Name='Bank 0']//Patch")) == 128
    assert [note.get("Number") for note in plain.iter("Note")] == [str(k) for k in range(24, 85)]

    text = b"[program 3, bank 2]\nname = Mine\n[drum 36, kit 1]\nname = Boom\n"
    own = ElementTree.fromstring(voices(text, "--midnam"))
    bank = own.find(".//PatchBank[@Name='Bank 2']")
    assert [change.get("Value") for change in bank.iter("ControlChange")] == ["124", "2"]
    assert [(p.get("ProgramChange"), p.get("Name")) for p in bank.iter("Patch")] == [("3", "Mine")]
    assert own.find(".//NoteNameList[@Name='Kit 1']/Note[@Number='36']").get("Name") == "Boom"
    assert own.findtext(".//Model") != plain.findtext(".//Model")


def test_a_folder_gives_a_bank_for_each_ringtone_that_has_voices(tmp_path):
    (tmp_path / "in" / "deep").mkdir(parents=True)
    (tmp_path / "in" / "plain.mmf").write_bytes(song())
    (tmp_path / "in" / "deep" / "own.mmf").write_bytes(song(VOICES))
    subprocess.run([SMAF, "voices", "in", "-o", "out"], cwd=tmp_path, check=True)
    assert list((tmp_path / "out").rglob("*.*")) == [tmp_path / "out" / "deep" / "own.ini"]
    assert (tmp_path / "out" / "deep" / "own.ini").read_bytes() == as_text(song(VOICES))


def test_the_input_is_not_written_over_and_an_unknown_form_is_wrong_usage(tmp_path):
    path = tmp_path / "mine.ini"
    path.write_text(SINE)
    assert run("voices", path, "-o", path).returncode == 1 and path.read_text() == SINE
    assert run("voices", "-o", tmp_path / "a.sf2").returncode == 2
    assert run("voices", "-f", "sf2").returncode == 2
