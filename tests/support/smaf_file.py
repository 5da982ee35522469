"""Builds SMAF files from the specification, with no help from the code under test.

    smaf(mobile_track(master_volume(127) + note(0, key=69, gate=100) + end(100)))

A sequence is events joined with +. Each starts with its `wait`, in ticks: 4 ms by default.
"""
import binascii
import struct

TIME_BASES = {1: 0x00, 2: 0x01, 4: 0x02, 5: 0x03, 10: 0x10, 20: 0x11, 40: 0x12, 50: 0x13}
MA3, MA5, MA7 = 6, 7, 8  # in exclusives; the number of the chip's track is one less
MELODIC, DRUMS = 0x7C, 0x7D
PCM_BODY_BYTES = 16


def chunk(name, *parts):
    body = b"".join(parts)
    return name + struct.pack(">I", len(body)) + body


def smaf(*chunks, content_type=0x32, code_type=1, option=b""):
    body = chunk(b"CNTI", bytes([0, content_type, code_type, 0, 0]), option) + b"".join(chunks)
    whole = b"MMMD" + struct.pack(">I", len(body) + 2) + body
    return whole + struct.pack(">H", binascii.crc_hqx(whole, 0xFFFF) ^ 0xFFFF)


def tags(code_type=0x23, **values):
    """An OPDA chunk. Text is written as UTF-8, and bytes as they are."""
    encoded = {name: v if isinstance(v, bytes) else v.encode() for name, v in values.items()}
    records = (name.encode() + struct.pack(">H", len(v)) + v for name, v in encoded.items())
    return chunk(b"OPDA", chunk(b"Dch" + bytes([code_type]), *records))


def points(start=None, stop=None, **phrases):
    """An MspI chunk. All are offsets in the sequence: points(stop=8, PA=(0, 4))."""
    items = {"st": (start,), "sp": (stop,), **phrases}
    return chunk(b"MspI", *(name.encode() + b":" + struct.pack(f">{len(at)}I", *at) + b","
                            for name, at in items.items() if at[0] is not None))


# Mobile Standard

def varint(value):
    groups = [value & 0x7F]
    while value := value >> 7:
        groups.append(value & 0x7F | 0x80)
    return bytes(reversed(groups))


def note(wait, key=69, gate=100, velocity=100, channel=0):
    return varint(wait) + bytes([0x90 | channel, key, velocity]) + varint(gate)


def control(wait, number, value, channel=0):
    return varint(wait) + bytes([0xB0 | channel, number, value])


def program(wait, number, channel=0, bank=None):
    """`bank` is (MSB, LSB)."""
    select = control(0, 0, bank[0], channel) + control(0, 32, bank[1], channel) if bank else b""
    return select + varint(wait) + bytes([0xC0 | channel, number])


def bend(wait, value, channel=0):
    return varint(wait) + bytes([0xE0 | channel, value & 0x7F, value >> 7])


def exclusive(*data, model=MA3):
    """A Yamaha message as setup data has it. In a sequence, put varint(wait) before it."""
    body = bytes([0x43, 0x79, model, 0x7F, *data, 0xF7])
    return b"\xF0" + varint(len(body)) + body


def master_volume(value, wait=0, model=MA3):
    return varint(wait) + exclusive(0x00, value, model=model)


def user_event(wait, number):
    return varint(wait) + exclusive(0x10, number)


def end(wait=0):
    return varint(wait) + b"\xFF\x2F\x00"


def pack(data):
    """The MA-3's seven-bit form."""
    groups = (data[i:i + 7] for i in range(0, len(data), 7))
    return b"".join(bytes([sum(b >> 7 << 6 - i for i, b in enumerate(group)),
                           *(b & 0x7F for b in group)]) for group in groups)


def operator(ar=15, dr=0, sl=0, sr=0, rr=15, tl=0, multi=1, ws=0, fb=0):
    return bytes([sr << 4, rr << 4 | dr, ar << 4 | sl, tl << 2, 0, multi << 4, ws << 3 | fb])


def fm_body(*operators, alg=0):
    """With no operators it is a sine that starts and stops at once."""
    return bytes([0, 15 << 3 | 1, alg]) + b"".join(operators or (operator(ar=0, tl=63), operator()))


def pcm_body(wave, loop, end, rate=8000, wave_format=3):
    return struct.pack(">HBB5sHHHB", rate, 15 << 3, wave_format, operator(), 0, loop, end, wave)


def fm_voice(number, *operators, alg=0, bank=(MELODIC, 1), model=MA3):
    body = fm_body(*operators, alg=alg)
    return exclusive(0x01, *bank, number, 0, 0, *(pack(body) if model == MA3 else body),
                     model=model)


def pcm_voice(number, wave, loop, end, rate=8000, wave_format=3, bank=(MELODIC, 1), model=MA3):
    body = pcm_body(wave, loop, end, rate, wave_format)
    return exclusive(0x01, *bank, number, 0, 1, *(pack(body) if model == MA3 else body),
                     model=model)


def voice_wave(number, data, wave_format=3, model=MA3):
    return exclusive(0x03, number, wave_format, *(pack(data) if model == MA3 else data),
                     model=model)


def stream(number, data, rate=8000, wave_type=0x01):
    """An Mwa chunk, by default of signed 8-bit mono. Key `number` - 1 plays it on drums."""
    return chunk(b"Mwa" + bytes([number]), struct.pack(">BH", wave_type, rate), data)


def huffman(data):
    """Compresses with the plainest table: the full tree, in which each byte is its own code."""
    def tree(code):
        return "0" + code if len(code) == 8 else "1" + tree(code + "0") + tree(code + "1")
    bits = tree("") + "".join(f"{byte:08b}" for byte in data)
    bits += "0" * (-len(bits) % 8)
    return struct.pack(">I", len(data)) + int(bits, 2).to_bytes(len(bits) // 8, "big")


def mobile_track(sequence, *chunks, setup=b"", streams=(), status=b"", tick_ms=4, number=5,
                 track_format=2, sequence_type=0):
    """`status` is a byte a channel: 0x80 key control on, 0x40 off, 0x20 vibration, 0x10 LED."""
    header = bytes([track_format, sequence_type, TIME_BASES[tick_ms], TIME_BASES[tick_ms]])
    status = status.ljust(32 if track_format == 3 else 16, b"\0")
    return chunk(b"MTR" + bytes([number]), header, status, *chunks, chunk(b"Mtsu", setup),
                 chunk(b"Mtsq", sequence), chunk(b"Mtsp", *streams) if streams else b"")


def sine_tone(length_ms=400, key=69, *chunks, status=b""):
    """A whole MA-3 file: one sine from start to end."""
    ticks = length_ms // 4
    sequence = master_volume(100) + program(0, 0, bank=(MELODIC, 1)) + note(0, key, ticks)
    return smaf(*chunks, mobile_track(sequence + end(ticks), setup=fm_voice(0), status=status))


# Handy Phone Standard, for MA-1 and MA-2 scores and for audio and master tracks

HANDY_END = bytes(4)


def ticks(count):
    return bytes([count]) if count < 128 else bytes([0x80 | count - 128 >> 7, count - 128 & 0x7F])


def handy_note(wait, key=69, gate=100, channel=0):
    octave, step = divmod(key - 37, 12)
    return ticks(wait) + bytes([channel << 6 | octave << 4 | step + 1]) + ticks(gate)


def handy_control(wait, kind, value, channel=0):
    """`kind` is 0 program, 1 bank, 2 octave, 3 modulation, 4 bend, 7 volume, 10 pan or 11."""
    return ticks(wait) + bytes([0, channel << 6 | 0x30 | kind, value])


def handy_exclusive(*data):
    return bytes([0xFF, 0xF0, len(data) + 1, *data, 0xF7])


def handy_wait(wait):
    return ticks(wait) + b"\xFF\x00"


def ma2_voice(number=0):
    """Setup data for a sine."""
    return handy_exclusive(0x43, 0x03, 0, 0, number, 0, 1,
                           0x14, 0xF0, 0x00, 0xFC, 0, 0x14, 0xF0, 0xF0, 0x00, 0)


def handy_track(sequence, *chunks, setup=b"", status=bytes(2), tick_ms=4, number=1):
    header = bytes([0, 0, TIME_BASES[tick_ms], TIME_BASES[tick_ms]])
    return chunk(b"MTR" + bytes([number]), header, status, *chunks, chunk(b"Mtsu", setup),
                 chunk(b"Mtsq", sequence))


def wave_note(wait, number=1, gate=100):
    return ticks(wait) + bytes([number]) + ticks(gate)


def audio_track(sequence, *waves, wave_type=b"\x11\x00"):
    """The waves are numbered from 1, and by default are ADPCM at 8 kHz."""
    return chunk(b"ATR\0", b"\0\0", wave_type, b"\x02\x02", chunk(b"Atsq", sequence),
                 *(chunk(b"Awa" + bytes([n]), data) for n, data in enumerate(waves, 1)))


def master_track(sequence):
    return chunk(b"MSTR", b"\0\0\x02\0", chunk(b"Mssq", sequence, HANDY_END))


def phrase_track(sequence, *voices, tick_ms=20):
    """A voice is the number of a built-in program, or an exclusive."""
    listed = (chunk(b"DEVO", bytes([v])) if isinstance(v, int) else chunk(b"EXVO", v)
              for v in voices)
    return chunk(b"MMMG", bytes([1, tick_ms]), chunk(b"VOIC", *listed), chunk(b"SEQU", sequence))


# Yamaha's voice banks

def bank_voice(program, body, bank=(MELODIC, 0), key=0):
    """`body` is from fm_body or pcm_body."""
    record = bytes([*bank, program, key, len(body) == PCM_BODY_BYTES]) + bytes(16) + body
    return struct.pack(">HB", program, len(record)) + record


def bank(*voices, wave=b""):
    """A .vm3 file. Its one wave, if any, has the number 0."""
    waves = chunk(b"WVM3", struct.pack(">BH16x", 0, 16 + len(wave)), wave) if wave else b""
    return chunk(b"FMM3", *voices) + waves
