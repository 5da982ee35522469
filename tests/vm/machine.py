"""A virtual machine with Debian's kernel, systemd and the host's programs, that runs scripts."""
import shutil
import socket
import subprocess
from pathlib import Path
from shlex import quote

import kernel
from listening import Recording
from programs import AUDIO_GUARD, BUILD

HERE = Path(__file__).parent
HELPERS = BUILD / "tests" / "vm"
KERNEL = HELPERS / "kernel"
KERNEL_LINE = ("console=ttyS0 quiet panic=-1 mitigations=off cryptomgr.notests tsc=reliable "
               "init_on_alloc=0 norandmaps")
# Only for a guest that has hung: the scripts' own time limits are in the guest's time.
HANG_SECONDS = 900


class Machine:
    """`share` is a folder of the host that the guest sees as /run/share."""

    def __init__(self, folder):
        self.share = folder / "share"
        self.console = folder / "console"
        self.share.mkdir()
        for file in (HERE / "agent", HERE / "functions.sh"):
            shutil.copy(file, self.share)
        shutil.copy(HELPERS / "idle", self.share)
        kernel.fetch(KERNEL)
        kernel.write_initramfs(KERNEL, folder / "initramfs")

        self.agent, guest_end = socket.socketpair()
        self.agent.settimeout(HANG_SECONDS)
        self.answers = self.agent.makefile()
        with guest_end:
            self.qemu = self._start(folder / "initramfs", guest_end.fileno())

    def _start(self, initramfs, agent_fd):
        exported = "security_model=none,multidevs=remap"
        return subprocess.Popen([
            "setpriv", "--pdeathsig", "KILL",
            "qemu-system-x86_64", "-accel", "tcg", "-cpu", "qemu64", "-m", "1024", "-nodefaults",
            "-icount", "shift=0,sleep=off", "-nic", "none", "-display", "none", "-no-reboot",
            "-kernel", KERNEL / "vmlinux", "-initrd", initramfs, "-append", KERNEL_LINE,
            "-serial", f"file:{self.console}",
            "-virtfs", f"local,path=/,mount_tag=host,readonly=on,{exported}",
            "-virtfs", f"local,path={self.share},mount_tag=share,{exported}",
            "-chardev", f"socket,id=agent,fd={agent_fd}",
            "-device", "virtio-serial", "-device", "virtserialport,chardev=agent",
        ], stdin=subprocess.DEVNULL, pass_fds=[agent_fd])

    def _answer(self):
        try:
            return int(self.answers.readline())
        except (OSError, ValueError) as error:
            console = self.console.read_text(errors="replace")
            raise RuntimeError(f"the guest stopped answering:\n{console}") from error

    def __enter__(self):
        self._answer()
        self._install()
        return self

    def _install(self):
        """Runs `make install` for the guest. Links stand in for ldconfig, which is slow there."""
        root = self.share / "root"
        subprocess.run(["env", "-u", "MAKEFLAGS", "make", "-s", "-C", BUILD, "install",
                        f"DESTDIR={root}"], check=True, stdout=subprocess.DEVNULL)
        for unneeded in [*root.glob("**/share"), *root.glob("**/include")]:
            shutil.rmtree(unneeded)
        self.run(f"""cp -dR /run/share/root/. /
            ln -sf {self.installed('libsmaf.so').parent}/libsmaf*.so* /usr/lib
            systemd-sysusers {self.installed('sysusers.d/smafd.conf')}""")

    def installed(self, name):
        """The guest's path of an installed file, by the last part or two of that path."""
        root = self.share / "root"
        return "/" / next(root.glob(f"**/{name}")).relative_to(root)

    def __exit__(self, *_):
        self.qemu.kill()
        self.qemu.wait()
        self.answers.close()
        self.agent.close()

    def run(self, script):
        """Runs a bash script after functions.sh, and returns its output. It must not fail."""
        path = f"{self.installed('bin/smafd').parent}:{HELPERS}"
        (self.share / "script").write_text(
            f"PATH={quote(path)}:$PATH\nAUDIO_GUARD={quote(str(AUDIO_GUARD))}\n"
            f". /run/share/functions.sh\n{script}\n")
        self.agent.sendall(b"run\n")
        status = self._answer()
        output, errors = ((self.share / name).read_text(errors="replace")
                          for name in ("stdout", "stderr"))
        if status != 0:
            raise AssertionError(f"the script exited with {status}:\n{output}\n{errors}")
        return output

    def put(self, name, data):
        """Returns the file's path in the guest."""
        (self.share / name).write_bytes(data)
        return f"/run/share/{name}"

    def log(self):
        return (self.share / "log").read_text()

    def recording(self):
        return Recording(self.share / "recording")

    def record(self, script, *config):
        """Runs a script beside a daemon, and returns what came out of the sound card."""
        self.run(f"start_daemon {' '.join(map(quote, config))}\nstart_recording\n{script}\n"
                 "stop_recording\nstop_daemon")
        return self.recording()
