"""How often the encoding of a short text is guessed right: make bench-encodings.

The texts are the translations that the system's programs have in /usr/share/locale, so the figures
depend a little on what is installed. Each is cut to the length of a title, and declares nothing.
"""
import contextlib
import ctypes
import gettext
import random
import sys
from pathlib import Path

CASES = [("zh_CN", "gbk"), ("zh_TW", "big5"), ("ja", "cp932"), ("ko", "euc_kr"), ("ru", "cp1251"),
         ("ru", "koi8_r"), ("de", "cp1252"), ("fr", "cp1252"), ("pt_BR", "cp1252"),
         ("el", "cp1253"), ("pl", "cp1250")]
SIZES = [4, 8, 16, 64]  # in bytes, at most
TEXTS = 500


def messages(language):
    found = set()
    for path in Path("/usr/share/locale", language, "LC_MESSAGES").glob("*.mo"):
        with path.open("rb") as file, contextlib.suppress(ValueError, IndexError):
            found.update(vars(gettext.GNUTranslations(file))["_catalog"].values())
    return sorted(text for text in found if text.isprintable() and "%" not in text)


def titles(texts, encoding, size):
    made = set()
    for text in texts:
        whole = text.encode(encoding, "replace")
        title = whole[:size].decode(encoding, "ignore")
        if len(whole) >= size and not title.isascii() and text.startswith(title):
            made.add(title)
    return random.Random(0).sample(sorted(made), min(TEXTS, len(made)))


def main():
    library, libc = ctypes.CDLL(sys.argv[1]), ctypes.CDLL(None)

    def guess(data):
        text = ctypes.c_char_p()
        library.smaf_text_decode(ctypes.byref(text), data, ctypes.c_size_t(len(data)), None)
        decoded = text.value.decode()
        libc.free(text)
        return decoded

    print("bytes        ", *(f"{size:6}" for size in SIZES))
    for language, encoding in CASES:
        texts = messages(language)
        samples = [titles(texts, encoding, size) for size in SIZES]
        shares = [sum(guess(t.encode(encoding)) == t for t in sample) / max(len(sample), 1)
                  for sample in samples]
        print(f"{language:6}{encoding:7}", *(f"{share:6.1%}" for share in shares))


if __name__ == "__main__":
    main()
