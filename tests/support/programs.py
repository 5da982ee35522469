"""Where the programs under test are, and the caps under which their limits are tested."""
import os
import resource
from pathlib import Path

SOURCE = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("SMAF_BUILD_DIR", SOURCE / "build"))
SANITIZER = os.environ.get("SMAF_SANITIZER", "")

SMAF = BUILD / "smaf"
SMAFCTL = BUILD / "smafctl"
SMAFD = BUILD / "smafd"
SMAFVIEW = BUILD / "smafview"
AUDIO_GUARD = BUILD / "tests" / "support" / ".libs" / "audio-guard.so"

SONGS = Path("/usr/share/games/openttd/baseset/openmsx")  # Debian's openttd-openmsx


def cap():
    """As a `preexec_fn`: 10 s of processor time and 256 MiB of address space."""
    resource.setrlimit(resource.RLIMIT_CPU, (10, 10))
    if not SANITIZER:  # a sanitizer reserves terabytes
        resource.setrlimit(resource.RLIMIT_AS, (256 << 20, 256 << 20))
