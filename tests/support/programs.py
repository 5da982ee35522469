"""Where the programs under test are."""
import os
from pathlib import Path

SOURCE = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("SMAF_BUILD_DIR", SOURCE / "build"))
SANITIZER = os.environ.get("SMAF_SANITIZER", "")

SMAF = BUILD / "smaf"
SMAFCTL = BUILD / "smafctl"
SMAFD = BUILD / "smafd"
SMAFVIEW = BUILD / "smafview"
AUDIO_GUARD = BUILD / "tests" / "support" / ".libs" / "audio-guard.so"
