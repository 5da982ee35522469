"""Builds graphics tracks, straight from the specification. Times are in steps of the time base."""
import io
import struct

import numpy as np
from PIL import Image

from smaf_file import chunk, ticks

STANDARD, MIRRORED, LAYOUT, UNSPECIFIED = range(4)
SHIFT_JIS, LATIN_1, UTF_8 = 0x00, 0x01, 0x23

BLACK, BLUE, GREEN, CYAN, RED, MAGENTA, YELLOW, WHITE = (
    0x00, 0x03, 0x1C, 0x1F, 0xE0, 0xE3, 0xFC, 0xFF)

# One letter a colour, so that a picture can be written as rows of text.
LETTERS = {".": BLACK, "b": BLUE, "g": GREEN, "c": CYAN, "r": RED, "m": MAGENTA, "y": YELLOW,
           "w": WHITE}

PARAMETERS = {"font_type": 0x01, "font_size": 0x02, "direction": 0x03, "color": 0x10,
              "wiped_color": 0x11, "back": 0x14, "wiped_back": 0x15, "coordinates": 0x20,
              "backdrop": 0x30, "key": 0x31, "transparent": 0x32}

NOP = b"\x00"
RESET_ORIGIN = b"\x01"


def rgb(color):
    return (round((color >> 5) * 255 / 7), round((color >> 2 & 7) * 255 / 7), (color & 3) * 85)


def from_letters(rows):
    return np.array([[rgb(LETTERS[letter]) for letter in row] for row in rows.split()], np.uint8)


def to_letters(pixels):
    letters = {rgb(color): letter for letter, color in LETTERS.items()}
    return " ".join("".join(letters.get(tuple(pixel), "?") for pixel in row)
                    for row in pixels.tolist())


def durations(*values):
    return b"".join(map(ticks, values))


def coordval(value):
    return bytes([value]) if 0 <= value < 0xE0 else struct.pack(">H", 0xE000 | value & 0xFFF)


def systems(x, y):
    return 0xF0 | x << 2 | y


def at(x, y, *system):
    """Coordinates, with a format byte if the systems of both axes are given."""
    return (bytes([systems(*system)]) if system else b"") + coordval(x) + coordval(y)


def block(kind, *parts):
    """An event or a sub-block."""
    body = b"".join(parts)
    return bytes([kind]) + durations(len(body)) + body


def parameters(**values):
    return b"".join(bytes([PARAMETERS[name], value]) for name, value in values.items())


def backdrop(color):
    return block(0x20, bytes([color]))


def origin(position, width, height):
    return block(0x21, position, durations(width, height))


def user_event(number):
    return block(0x22, bytes([number]))


def show(*blocks, position=at(0, 0), life=1000, kind=0x40):
    return block(kind, durations(life), position, *blocks)


def text(data):
    return block(0x01, data)


def bitmap(number):
    return block(0x02, bytes([number]))


def image(number):
    return block(0x03, bytes([number]))


def rectangle(width, height, color):
    return block(0x04, durations(width, height), bytes([color]))


def text_block(data, width=0, line_space=0, color=BLACK):
    return block(0x05, coordval(width), durations(line_space), bytes([color]), data)


def image_tile(number, width=0, height=0, phase=at(0, 0)):
    return block(0x06, bytes([number]), durations(width, height), phase)


def bitmap_tile(number, width=0, height=0, phase=at(0, 0)):
    return block(0x07, bytes([number]), durations(width, height), phase)


def override(**values):
    return block(0x80, parameters(**values))


def wipe(time):
    return block(0x81, durations(time))


def wipe_sequence(*times, count=None):
    return block(0x82, durations(len(times) if count is None else count, *times))


def banner(window, distance, time, start=0, period=0, color=BLACK, vertical=False,
           backwards=False, before=False, after=False):
    kind = vertical << 3 | backwards << 2 | before << 1 | after
    return block(0x83, bytes([kind, color]), durations(window, period), coordval(start),
                 durations(distance, time))


def travel(*legs, step=0, count=None):
    """Each leg is a position and the time to reach it."""
    return block(0x84, bytes([step]), durations(len(legs) if count is None else count),
                 *(position + durations(time) for position, time in legs))


def blink(on, off, changes=0):
    return block(0x85, durations(on, off, changes))


def color_blink(on, off, changes=0):
    return block(0x86, durations(on, off, changes))


def fill(shutter_in, shutter_out, time_in, keep, time_out):
    return block(0x87, bytes([shutter_in << 4 | shutter_out]), durations(time_in, keep, time_out))


def encode_image(pixels, kind="PNG", **options):
    out = io.BytesIO()
    picture = pixels if isinstance(pixels, Image.Image) else Image.fromarray(pixels)
    picture.save(out, kind, **options)
    return out.getvalue()


def png(rows):
    return encode_image(from_letters(rows))


def bitmap_header(kind, width, height):
    return struct.pack(">I", kind << 24 | width << 12 | height)


def plain_bitmap(rows):
    """From rows of "#" and "."."""
    bits = np.array([[mark == "#" for mark in row] for row in rows.split()])
    return bitmap_header(0, *bits.shape[::-1]) + np.packbits(bits, axis=1).tobytes()


def font(glyphs, size, font_type=0, unicode=False):
    """`glyphs` maps the bytes of a code to a bitmap."""
    return chunk((b"Gu" if unicode else b"Ge") + bytes([font_type, size]), durations(len(glyphs)),
                 *((durations(len(code)) if unicode else b"") + code + durations(len(data)) + data
                   for code, data in glyphs.items()))


def sequence(events, length):
    """Each is an event, at time 0, or a pair of a time and an event."""
    data, now = b"", 0
    for time, event in (item if isinstance(item, tuple) else (0, item) for item in events):
        data += durations(time - now) + event
        now = time
    return data + durations(length - now) + bytes(4)


def track(*objects, plane0=(), plane2=(), size=None, length=10, time_base=0x18, encoding=UTF_8,
          defaults=None, types=None, images=(), bitmaps=(), fonts=(), extra=b""):
    """`objects` are plane 1. A step is 100 ms; text is white on blue, then red on yellow."""
    styles = {0: {"font_size": 12, "color": WHITE, "back": BLUE, "wiped_color": RED,
                  "wiped_back": YELLOW, "backdrop": BLACK, **(defaults or {})}, **(types or {})}
    records = (bytes([kind]) + parameters(**values) for kind, values in styles.items())
    options = b"RS\x04" + struct.pack(">HH", *size) if size else b""
    planes = {0x20: plane2, 0x10: objects, 0x00: plane0}
    return chunk(
        b"GTR\x00", bytes([0, 0, encoding, 0, time_base, len(options)]), options,
        chunk(b"Gtsu", chunk(b"Gdpd", *(durations(len(record)) + record for record in records))),
        *(chunk(b"Gsq" + bytes([plane]), sequence(events, length))
          for plane, events in planes.items() if events),
        chunk(b"Gftd", *fonts),
        chunk(b"Gimd", *(chunk(name + bytes([number]), data)
                         for name, pictures in ((b"Gig", images), (b"Gbm", bitmaps))
                         for number, data in enumerate(pictures))),
        extra)
