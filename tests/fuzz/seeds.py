"""Writes the inputs that a fuzz target starts from: seeds.py TARGET FOLDER [REAL FILES]..."""
import re
import struct
import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "support"))

import banks  # noqa: E402
import graphics as g  # noqa: E402
import midi_file as m  # noqa: E402
import smaf_file as f  # noqa: E402

WAVE = bytes(range(0, 256, 5))
LARGEST_BYTES = 256 * 1024
REAL_SUFFIXES = {
    "song": ".mmf .spf .mid .midi .kar .rmi",
    "bank": ".vm3 .vm5 .vma .syx .ini",
    "recording": ".wav .mp3 .ogg .flac",
    "text": ".conf",
}


def riff(form, *chunks):
    body = form + b"".join(struct.pack("<4sI", name, len(data)) + data + bytes(len(data) % 2)
                           for name, data in chunks)
    return struct.pack("<4sI", b"RIFF", len(body)) + body


def mobile_sequence(model):
    return (f.master_volume(100, model=model) + f.program(0, 0, bank=(f.MELODIC, 1))
            + f.note(0, gate=3) + f.bend(1, 9000) + f.control(0, 1, 100) + f.control(0, 64, 127)
            + f.control(0, 101, 0) + f.control(0, 100, 0) + f.control(0, 6, 12)
            + f.program(0, 1, 1, (f.MELODIC, 1)) + f.control(0, 126, 1, 1) + f.note(0, 60, 9, 90, 1)
            + b"\x00" + f.exclusive(0x08, 0, 1, 2, model=model)
            + b"\x00" + f.exclusive(0x0B, 1, 0, 20, model=model)
            + f.note(1, 0, 9, channel=9) + f.note(1, 38, 2, channel=9) + f.user_event(0, 3)
            + b"\x01\x80\x40\x02" + f.control(1, 121, 0) + f.end(9))


def mobile_parts(model):
    setup = (f.exclusive(0x7F, model=model) + f.exclusive(0x07, 2, model=model)
             + f.fm_voice(0, *[f.operator(fb=3, ws=9)] * 4, alg=5, model=model)
             + f.voice_wave(0, WAVE, model=model) + f.pcm_voice(1, 0, 8, 40, model=model))
    streams = [f.stream(1, WAVE, wave_type=0x20), f.stream(2, WAVE, 22050, 0x83)]
    return {"setup": setup, "streams": streams, "status": b"\xB1", "number": model - 1}


def mobile_files():
    master = f.master_track(b"\x00\x99\x88\x9C\x00\x00\xB8\x1E\x00\xBA\x03\x00\xF0\x9E\xC2\x20"
                            b"\x01\x71\x00\x43")
    ma3, ma5 = mobile_sequence(f.MA3), mobile_sequence(f.MA5)
    yield f.smaf(f.mobile_track(ma3, f.points(9, 60, PA=(9, 30)), **mobile_parts(f.MA3)), master)
    yield f.smaf(f.mobile_track(f.huffman(ma3), track_format=1))
    yield f.smaf(f.chunk(b"OPDA", f.chunk(b"Pro\x05", struct.pack(">III", 0, 1, 9))),
                 f.mobile_track(ma5, **mobile_parts(f.MA5)), content_type=0x36)
    ma7_voices = (f.exclusive(0x21, f.MELODIC, 1, 0, 0, 0, 2, *WAVE[:44], model=f.MA7)
                  + f.exclusive(0x21, f.DRUMS, 0, 0, 38, 0, 1, *WAVE[:16], 1, model=f.MA7))
    yield f.smaf(f.mobile_track(ma3, setup=ma7_voices, track_format=3, number=7),
                 f.chunk(b"MSTR", b"\1\0\2\0", f.chunk(b"Mssq", b"\0\xFF\x51\3\7\1\1", f.end())))
    order = f.chunk(b"MspI", b"st:\1,Pa:\0\0\0\0\0\0\0\5,Pb:\0\0\0\5\0\0\0\x0A,SL:abba,")
    yield f.smaf(f.mobile_track(f.note(1, 60, 2) + f.note(2, 62, 2), order, sequence_type=1))


def handy_files():
    sequence = (b"".join(f.handy_control(0, kind, 1) for kind in (1, 0, 2, 3, 4, 7, 10, 11))
                + b"\0\0\x05\0\0\x15\0\0\x25" + f.handy_note(0, 60, 200)
                + b"\1" + f.handy_exclusive(0x43, 3, 0x90, 0xB0, 0x44)
                + b"\0" + f.handy_exclusive(0x43, 3, 0x90, 0xC0, 0x32) + f.handy_wait(3))
    waves = f.wave_note(0) + f.HANDY_END
    yield f.smaf(f.handy_track(sequence + f.HANDY_END, setup=f.ma2_voice()),
                 f.audio_track(waves, WAVE), code_type=0, option=b"L2:\x0C,ST:\x95\\\\,a,")
    yield f.smaf(f.handy_track(sequence, setup=f.handy_exclusive(0x43, 2, 0, 0, 0, *WAVE[:13]),
                               number=0))
    yield f.smaf(f.phrase_track(sequence, 5, f.ma2_voice(),
                                f.handy_exclusive(0x43, 4, 1, *WAVE[:30])))
    yield f.smaf(f.audio_track(waves, (b"\xFF\xF3\x14\xC0" + bytes(20)) * 4, wave_type=b"\x30\0"))
    yield f.smaf(f.chunk(b"OPDA", b"VN:Lavf,"), f.audio_track(bytes(16), WAVE))


def tagged_files():
    texts = {0: "着信".encode("sjis"), 1: b"\xE9t\xE9", 2: "벨".encode("iso2022_kr"),
             3: "铃".encode("hz"), 6: b"a\xB3", 0x22: b"+MEI-", 0x24: "é".encode("utf-16"),
             0x25: "é".encode("utf-32")}
    for code_type, text in texts.items():
        yield f.sine_tone(8, 69, f.tags(code_type, ST=text))


def graphics_files():
    centre, dots = g.at(64, 64, g.LAYOUT, g.MIRRORED), g.plain_bitmap("#.# .#.")
    moves = (g.banner(9, 20, 5, -3, 7, after=True), g.travel((centre, 3), (g.at(-2, 9), 0), step=1),
             g.blink(3, 1, 4), g.fill(11, 2, 2, 3, 2))
    pictures = [g.png("rgb wc."), g.encode_image(g.from_letters("rg"), "JPEG", optimize=True)]
    yield f.smaf(g.track(g.origin(centre, 9, 9), g.show(g.image(0), *moves), g.RESET_ORIGIN,
                         g.show(g.image_tile(1), g.override(key=3, transparent=1)),
                         images=pictures, size=(20, 20)))
    yield f.smaf(g.track(g.show(g.rectangle(5, 6, 7), *moves), g.show(g.bitmap(0), g.wipe(2)),
                         g.show(g.bitmap_tile(1, 9, 9, centre), g.banner(5, 0, 1, vertical=True)),
                         plane0=[g.backdrop(1), (2, g.user_event(3))], types={0x40: {"color": 3}},
                         bitmaps=[dots, g.bitmap_header(1, 8, 3) + b"\xff\x55\x00\x0f"]))
    yield f.smaf(g.track(g.show(g.text(b"\x87\x9f \x88\x40"), g.wipe_sequence(1, 0, 2), *moves),
                         encoding=g.SHIFT_JIS, fonts=[g.font({b"\x87\x9f": dots}, 12)]))
    yield f.smaf(g.track(g.show(g.text_block("\t\ue000 a\n。ー".encode(), 30, 2),
                                g.override(direction=1), g.color_blink(1, 1)),
                         fonts=[g.font({b"\xe0\0": dots}, 12, unicode=True)]))


def midi_files():
    sounds = [(0, message) for message in (f.fm_voice(0), f.voice_wave(0, WAVE),
                                           f.pcm_voice(1, 0, 8, 40), f.exclusive(0x10, 1))]
    notes = (m.program(0, (124, 1)) + m.program(1, (122, 1), channel=1) + m.control(126, 1)
             + m.control(101, 0) + m.control(100, 0) + m.control(6, 12) + m.control(64, 127)
             + m.note(1, length=30) + m.note(1, 62, 9) + m.note(2, 38, 0, channel=9)
             + m.note(3, channel=1) + m.exclusive(0x7F, 0x7F, 4, 1, 0, 90, tick=9))
    marks = [b"\x43\x7B\2\3", b"\x43\x7B\1\x31\0\x35\0", b"\x43\2\1\6\0", b"\x43\2\1\6\1",
             b"\x43\2\1\5\0\1", b"\x43\2\0\4" + bytes(range(16))]
    conductor = (m.tempo(400000) + m.meta(0x58, b"\3\2\x18\x08") + m.meta(0x59, b"\xFE\1")
                 + m.meta(1, b"XFln:JP:\x92\x85:b") + m.meta(2, b"c") + m.meta(7, b"START", 1)
                 + m.meta(5, b"La la/", 1) + m.meta(5, b"la", 9) + m.meta(7, b"STOP", 90)
                 + [event for i, mark in enumerate(marks) for event in m.meta(0x7F, mark, 9 * i)])
    yield m.midi(conductor, sounds + notes)
    yield m.midi([(0, b"\xF0\2\x43\x79"), (1, b"\xF7\5\6\x7F\0\x50\xF7")] + notes
                 + m.meta(1, b"@Ta") + m.meta(1, b"\\la") + m.meta(0x7F, b"\x7DSMAF\1\x20"),
                 division=0xE728)
    general = (m.reset("GS") + m.gs(0x40, 0x11, 0x15, 1) + m.note(1, 86, channel=0)
               + m.reset("XG", 9) + m.xg(8, 2, 7, 1, tick=9) + m.parameter(0, 48, 50, 9)
               + m.parameter(2, 69, tick=9) + m.bend(4000, 9) + m.control(66, 127, 10)
               + m.control(67, 127, 10) + m.control(111, 0, 11) + m.program(124, (121, 6), 11, 3)
               + m.note(12, channel=3) + m.exclusive(0x7F, 0x7F, 4, 4, 0, 66, tick=12)
               + m.meta(6, b"loopStart", 5) + m.meta(6, b"loopEnd", 99) + m.note(12))
    yield m.midi(general, notes, form=2)
    yield riff(b"RMID", (b"LIST", riff(b"INFO", (b"INAM", b"a\0"))[8:]), (b"data", m.midi(general)))


def song():
    for kind in (graphics_files, mobile_files, handy_files, tagged_files, midi_files):
        yield from kind()


def vm3():
    yield f.bank(f.bank_voice(1, f.fm_body(*[f.operator()] * 4, alg=4)),
                 f.bank_voice(1, f.pcm_body(0, 8, 40), (f.DRUMS, 0), 38), wave=WAVE)


def vm5():
    yield banks.vm5(banks.vm5_voice(0, f.fm_body(), "低音".encode("cp932"), banks.filter_bytes(5000)),
                    banks.vm5_voice(1, f.pcm_body(0, 8, 40), b"", banks.filter_bytes(99, 3, True)),
                    wave=WAVE)


def vma():
    yield from (banks.vma(2), banks.vma(79, key=60))


def ini():
    text = ('; A comment\n[program 1, bank 2]\nname = "Größe\\;"\nALG = 5\nTL = 1, 2 3 4 # soft\n'
            "FC0 = 4000\nFIXED = 0 0 0 9000\nKEY_STEP = 50\n"
            "[drum 38, kit 1]\r\ntype = PCM\r\nWAVE = 3\nRM = 0\nEND = 40\nNOISE = 0\n"
            f"[wave 3]\nformat = adpcm\ndata = {WAVE.hex()}\n")
    yield from (text.encode(encoding) for encoding in ("utf-8", "utf-16", "cp1252"))


def syx():
    def bare(exclusive):
        return b"\xF0" + exclusive[2:]
    yield b"".join(map(bare, (f.fm_voice(0), f.pcm_voice(1, 0, 8, 40), f.voice_wave(0, WAVE))))
    yield from mobile_files()
    yield from handy_files()


def state():
    address, value = bytes([f.MELODIC, 1, 0, 0]), bytes([9, 0, 0, 1])
    body = (f.chunk(b"PTCH", address, b"\3", value) + f.chunk(b"EDIT", b"\0", address, value)
            + f.chunk(b"WAVE", b"\0", WAVE[:40]) + f.chunk(b"MIDI", b"\xB0\0\x7C")
            + f.chunk(b"MIDI", b"\xB0\x20\1") + f.chunk(b"MIDI", b"\xC0\0"))
    yield b"SMAFSYNT\1\5\x10" + struct.pack(">I", len(body)) + body


def bank():
    for kind in (vm3, vm5, vma, ini, syx, state):
        yield from kind()


def recording():
    info = (b"LIST", riff(b"INFO", (b"INAM", b"\xE9t\xE9\0"))[8:])
    for tag, channels, bits in [(1, 1, 16), (1, 6, 8), (3, 2, 32), (0x20, 1, 4), (0x20, 2, 4)]:
        block = max(channels * bits // 8, 1)
        header = struct.pack("<HHIIHH", tag, channels, 8000, 8000 * block, block, bits)
        yield riff(b"WAVE", (b"fmt ", header), info, (b"data", WAVE * 6))
    frames = (b"\xFF\xF3\x14\xC0" + bytes(20)) * 8
    yield b"ID3\3\0\0\0\0\0\x0DTIT2\0\0\0\3\0\0\0ab" + frames + b"TAGtitle".ljust(128, b"\0")
    yield b"".join(b"OggS\0" + bytes([flags]) + bytes(20) + b"\1\7\1vorbis" for flags in (2, 4, 2))


def encoded_texts():
    for code_type, words, encoding in [
            (1, "春江花月夜", "gbk"), (0, "ソーラン節 ﾒｰﾙ", "cp932"), (2, "아침 이슬", "iso2022_kr"),
            (3, "铃声", "hz"), (5, "Тёмная ночь", "cp1251"), (0x24, "着信", "utf-16-be"),
            (1, "Το τραγούδι της θάλασσας", "cp1253"), (0x22, "着信", "utf-7")]:
        yield bytes([code_type]) + words.encode(encoding)


def sysex():
    def pieces(sender, exclusive):
        message = b"\xF0" + exclusive[exclusive.index(b"\x43\x79"):]
        return b"".join(bytes([sender, len(message[at:at + 20])]) + message[at:at + 20]
                        for at in range(0, len(message), 20))
    note_on, controller, program = 6, 10, 11  # the sequencer's event types
    play = (struct.pack("<BBB4xII", 0x81, 13, controller, 0, f.MELODIC)
            + struct.pack("<BBB4xII", 0x81, 13, controller, 32, 1)
            + struct.pack("<BBB4xII", 0x81, 13, program, 0, 0)
            + bytes([0x81, 4, note_on, 0, 60, 100]))
    for model in (f.MA3, f.MA5):
        wave = pieces(1, f.voice_wave(0, WAVE, model=model))
        yield wave + pieces(2, f.pcm_voice(0, 0, 8, 40, model=model)) + play + wave + b"\1\0"
        yield pieces(1, f.fm_voice(0, model=model)) + play + pieces(1, f.exclusive(0x7F))
    yield play + b"\1\6\xF0\x7E\x7F\x09\x01\xF7\1\x08\xF0\x7F\x7F\x04\x01\0\x40\xF7"


def protocol():
    yield (b'play tone=call role=alarm loops=forever gap_ms=5 timeout_ms=9 fade_in_ms=1 volume=50'
           b' pan=-20 speed=150 key=-3 phrase="P\\x41" detach=yes')
    yield from (b"play size=12 fd=no start_ms=0", b"seek 1 position_ms=20\r", b"hello protocol=1",
                b"PROFILE quiet", b"volume 1 30", b"subscribe", b'event type=user text="a\\"b"')


def config():
    text = (Path(__file__).resolve().parents[2] / "conf" / "smafd.conf").read_text()
    sections = re.sub(r"(?m)^[#;] ?(?=\[|[\w-]+ *=)|^[#;].*\n", "", text).split("\n[")
    yield from (f"[{section}".encode() for section in sections[1:])
    yield "\ufeff[Tone a]\r\nfile = \"~/a b\" ; c\r\nloops = forever\r\n".encode()
    yield "[audio]\nlatency = 50 ms\n".encode("utf-16")


def text():
    for kind in (config, protocol, encoded_texts):
        yield from kind()


def real_files(target, folders):
    suffixes = REAL_SUFFIXES.get(target, "").split()
    for path in sorted(path for folder in folders for path in Path(folder).rglob("*")):
        if path.suffix.lower() in suffixes and path.stat().st_size <= LARGEST_BYTES:
            yield path.read_bytes()


def main():
    target, folder = sys.argv[1], Path(sys.argv[2])
    folder.mkdir(parents=True, exist_ok=True)
    for number, seed in enumerate([*globals()[target](), *real_files(target, sys.argv[3:])]):
        (folder / f"seed-{number}").write_bytes(seed)


if __name__ == "__main__":
    main()
