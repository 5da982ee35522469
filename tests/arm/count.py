"""`make bench-arm`: what a frame costs on 64-bit ARM, today and in the last release.

QEMU lists every block of code that runs, which gives the instructions. llvm-mca then times parts of
that list on its model of a Cortex-A53, in which no cache misses and no branch is mispredicted.
"""
import collections
import re
import shutil
import statistics
import subprocess
import sys
from pathlib import Path

sys.path[:0] = [str(Path(__file__).parents[1] / folder) for folder in ("support", "bench")]

import releases  # noqa: E402
from programs import BUILD, SMAF, SOURCE  # noqa: E402
from speed import full_load_smaf, real_files, report  # noqa: E402

FOLDER = BUILD / "tests/arm/counted"
FILES = 20
FRAMES = 4 * 48000
STRETCH_BLOCKS, STRETCHES = 100, 100


def build(source, folder):
    """Today's blocks.c, with the library of this source."""
    if not (folder / "Makefile").exists():
        subprocess.run([SOURCE / "tests/arm/configure-arm", source, folder], check=True)
    subprocess.run(["make", "-s", "-C", folder, "lib/libcore.la"], check=True,
                   stdout=subprocess.DEVNULL)
    libraries = folder / "packages/usr/lib/aarch64-linux-gnu"
    subprocess.run(["aarch64-linux-gnu-gcc", "-O2", "-D_GNU_SOURCE", f"-I{SOURCE}/lib",
                    f"-I{SOURCE}/lib/include", SOURCE / "tests/bench/blocks.c",
                    folder / "lib/.libs/libcore.a", f"-L{libraries}", f"-Wl,-rpath,{libraries}",
                    "-linih", "-lspeexdsp", "-lm", "-o", folder / "blocks"], check=True)
    return folder / "blocks"


def trace(program, file, frames):
    """Each block's machine code by its address, and the addresses in the order that they ran."""
    qemu = subprocess.Popen(["qemu-aarch64", "-cpu", "cortex-a53", "-L", "/usr/aarch64-linux-gnu",
                             "-d", "in_asm,exec,nochain", program, "render", str(frames), file],
                            stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)
    code, order, block = {}, [], None
    for line in qemu.stdout:
        if line.startswith("Trace"):
            order.append(sys.intern(line.split("/")[1]))
        elif line.startswith("IN:"):
            block = None
        elif found := re.match(r"0x(\w+):\s+(\w{8})", line):
            if block is None:
                block = code[found[1].zfill(16)] = []
            block.append(found[2])
        elif line.startswith("frames"):
            frames = int(line.split()[1])
    assert qemu.wait() == 0
    return code, order, frames


def cycles_per_instruction(code, order):
    step = max(len(order) // STRETCHES, STRETCH_BLOCKS)
    words = [word for start in range(0, len(order), step)
             for address in order[start:start + STRETCH_BLOCKS] for word in code[address]]
    listed = " ".join(f"0x{byte:02x}" for word in words for byte in bytes.fromhex(word)[::-1])
    text = subprocess.check_output(["llvm-mc", "--disassemble", "-triple=aarch64"], input=listed,
                                   text=True)
    # It would charge each call 100 cycles, for code that is in the list anyway.
    text = re.sub(r"\tbl(r?)\t", r"\tb\1\t", text)
    summary = subprocess.check_output(
        ["llvm-mca", "-mtriple=aarch64", "-mcpu=cortex-a53", "-iterations=1", "-all-views=false",
         "-summary-view"], input=text, text=True, stderr=subprocess.DEVNULL)
    return int(re.search(r"Total Cycles: +(\d+)", summary)[1]) / len(words)


def cost(program, file):
    """Instructions and cycles for a frame, without the loading."""
    loading = len(trace(program, file, 0)[1])
    code, order, frames = trace(program, file, FRAMES)
    order = order[loading:]
    instructions = sum(len(code[address]) * times
                       for address, times in collections.Counter(order).items()) / frames
    return instructions, instructions * cycles_per_instruction(code, order)


def main():
    shutil.rmtree(FOLDER / "today", ignore_errors=True)  # it does not notice changed headers
    programs = {"the release": build(releases.source(releases.COMMITS[-1], FOLDER / "source"),
                                     FOLDER / "release"),
                "today": build(SOURCE, FOLDER / "today")}
    (FOLDER / "full-load.mmf").write_bytes(full_load_smaf(5))
    files = real_files(SMAF)
    groups = {"full load": [FOLDER / "full-load.mmf"],
              "ringtones, mean": files[::-(-len(files) // FILES)]}
    for group, chosen in groups.items():
        for name, program in programs.items():
            instructions, cycles = map(statistics.mean, zip(*(cost(program, file)
                                                              for file in chosen)))
            report(f"{group}, {name}",
                   f"{instructions:.0f} instructions and {cycles:.0f} cycles a frame")


if __name__ == "__main__":
    main()
