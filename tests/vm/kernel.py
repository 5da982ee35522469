"""Fetches Debian's kernel, and makes of it what QEMU boots. Nothing is installed on the host."""
import lzma
import re
import shutil
import subprocess
import tempfile
from pathlib import Path

HERE = Path(__file__).parent
MODULES = ["virtio_pci", "virtio_console", "9pnet_virtio", "9p", "overlay", "snd-hrtimer",
           "snd-seq", "snd-aloop", "snd-virmidi", "evdev", "uinput"]
XZ_MAGIC = b"\xfd7zXZ\x00"


def output_of(*command, **options):
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, **options).stdout


def download_with(options, folder):
    depends = output_of("apt-cache", *options, "depends", "linux-image-amd64", text=True)
    package = re.search(r"linux-image-\d\S+", depends)
    if not package:
        raise LookupError("apt knows no linux-image-amd64; these tests need x86-64 Debian")
    output_of("apt-get", *options, "download", package[0], cwd=folder)


def download(folder):
    options = ["-q", "-o", "Acquire::Retries=3"]
    try:
        download_with(options, folder)
    except (LookupError, subprocess.CalledProcessError):
        # The system's package lists are missing or stale. Lists of our own need no root.
        (folder / "lists" / "partial").mkdir(parents=True)
        options += ["-o", f"Dir::State::Lists={folder}/lists", "-o", f"Dir::Cache={folder}"]
        output_of("apt-get", *options, "update")
        download_with(options, folder)
    output_of("dpkg-deb", "-x", next(folder.glob("*.deb")), folder)


def modules_in_order(root, version):
    output_of("/sbin/depmod", "-b", root, version)
    lines = output_of("/sbin/modprobe", "-C", "/dev/null", "-d", root, "-S", version,
                      "--show-depends", "-a", *MODULES, text=True)
    return list(dict.fromkeys(re.findall(r"^insmod (\S+)", lines, re.MULTILINE)))


def fetch(folder):
    """Leaves vmlinux and numbered modules in `folder`, unless an earlier run has."""
    if folder.exists():
        return
    folder.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=folder.parent) as scratch:
        root = Path(scratch)
        download(root)
        image = next(root.glob("boot/vmlinuz-*"))
        kept = root / "kept"
        (kept / "modules").mkdir(parents=True)
        # Under emulation, a kernel takes seconds to decompress itself.
        packed = image.read_bytes()
        unpacked = lzma.LZMADecompressor().decompress(packed[packed.index(XZ_MAGIC):])
        (kept / "vmlinux").write_bytes(unpacked)
        for number, module in enumerate(modules_in_order(root, image.name[len("vmlinuz-"):])):
            shutil.copy(module, kept / "modules" / f"{number:02}-{Path(module).name}")
        kept.rename(folder)


def write_initramfs(kernel_folder, path):
    with tempfile.TemporaryDirectory() as scratch:
        root = Path(scratch)
        shutil.copytree(kernel_folder / "modules", root / "modules")
        shutil.copy("/bin/busybox", root)
        shutil.copy(HERE / "init", root)
        (root / "init").chmod(0o755)
        names = "\n".join(str(file.relative_to(root)) for file in sorted(root.rglob("*")))
        path.write_bytes(output_of("/bin/busybox", "cpio", "-o", "-H", "newc", cwd=root,
                                   input=names.encode(), stderr=subprocess.DEVNULL))
