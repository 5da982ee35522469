"""Live MIDI for a daemon on a machine with no ALSA sequencer, through fake-sequencer.c."""
import os
import struct
from pathlib import Path

import smaf_file
from programs import BUILD

LIBRARY = BUILD / "tests/.libs/fake-sequencer.so"
NOTE_ON, NOTE_OFF, CONTROLLER, PROGRAM, EXCLUSIVE = 6, 7, 10, 11, 130
VARIABLE_LENGTH = 4
CELL_BYTES = 28


class Keyboard:
    """Start a daemon with env=keyboard.env. Its voice is a sine that holds its level."""

    def __init__(self, folder):
        self.path = Path(folder) / "sequencer"
        os.mkfifo(self.path)
        self.env = {"LD_PRELOAD": str(LIBRARY), "FAKE_SEQUENCER": str(self.path),
                    "ASAN_OPTIONS": "verify_asan_link_order=0"}

    def send(self, *events):
        with self.path.open("wb") as file:
            file.write(b"".join(events))

    @staticmethod
    def event(kind, data, flags=0):
        """A struct snd_seq_event from port 129:0 to the synthesiser's."""
        return struct.pack("4B8x4B12s", kind, flags, 0, 0, 129, 0, 128, 0, data)

    def choose_sine(self):
        voice = smaf_file.fm_voice(0, smaf_file.operator(ar=0, tl=63), smaf_file.operator())
        message = b"\xF0" + voice[voice.index(b"\x43\x79"):]
        return (self.event(EXCLUSIVE, struct.pack("I", len(message)), VARIABLE_LENGTH)
                + message + bytes(-len(message) % CELL_BYTES)
                + self.event(CONTROLLER, struct.pack("4xIi", 0, smaf_file.MELODIC))
                + self.event(CONTROLLER, struct.pack("4xIi", 32, 1))
                + self.event(PROGRAM, bytes(12)))

    def press(self, key=70):
        self.send(self.choose_sine(), self.event(NOTE_ON, bytes([0, key, 127])))

    def release(self, key=70):
        self.send(self.event(NOTE_OFF, bytes([0, key, 0])))
