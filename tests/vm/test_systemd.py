"""The units as `make install` leaves them, under systemd as PID 1."""
import json

import pytest

import graphics
import heavy_files
import smaf_file
from messages import SINE, note

CONFIG = "printf '[audio]\\ndevice = hw:Loopback,0\\n%s\\n'"
MIB = 1 << 20


def lifecycle(config, tone):
    """Needs the commands `manager` and `client`, and a socket unit that is listening."""
    return f"""
        property() {{ manager show --value -p "$1" smafd.service; }}
        property_is() {{ [[ $(property "$1") == $2 ]]; }}

        property_is ActiveState inactive
        start_recording
        client play {tone}
        property_is ActiveState active
        await property_is StatusText 'Idle; profile full'
        keyboard Keys to=smafd {SINE} {note(60)}
        client --json status

        {CONFIG} $'[daemon]\\nprofile = quiet' >{config}
        manager reload smafd.service
        {CONFIG} 'volume = loud' >{config}
        manager reload smafd.service 2>/dev/null && exit 1
        property_is StatusText '*profile quiet'
        {CONFIG} >{config}

        kill -KILL "$(property MainPID)"
        await property_is NRestarts 1
        client play --key 3 {tone}
        stop_recording

        manager stop smafd.service smafd.socket
        property_is Result success
    """


def test_the_system_unit_activates_plays_reloads_and_restarts(vm, installed):
    config, tone = installed["etc/smafd.conf"], vm.put("tone.mmf", smaf_file.sine_tone(200))
    status, user, *journal = vm.run(f"""give_sound_to_the_audio_group; cp {tone} .
        manager() {{ systemctl "$@"; }}
        as_nobody() {{ env -u XDG_RUNTIME_DIR setpriv --reuid nobody --regid nogroup "$@"; }}
        client() {{ as_nobody --groups audio {installed['bin/smafctl']} "$@"; }}
        {CONFIG} >{config}
        manager -q link {installed['system/smafd.service']} {installed['system/smafd.socket']}
        manager start smafd.socket
        as_nobody --clear-groups {installed['bin/smafctl']} status 2>error && exit 1
        file_has error 'Permission denied'
        {lifecycle(config, 'tone.mmf')}
        id -u smafd
        journalctl -q -o json SYSLOG_IDENTIFIER=smafd""").splitlines()
    assert vm.recording().keys() == [69, 60, 72]
    status = json.loads(status)
    assert (status["scheduling"], status["realtime_by"]) == ("fifo", "rlimit")
    assert status["memory_locked"]
    entries = [json.loads(line) for line in journal]
    assert {entry["_UID"] for entry in entries} == {user}
    assert any("SMAFD_EVENT" in entry for entry in entries)
    assert any(f"{config}:3" in entry["MESSAGE"] for entry in entries)


def test_the_user_unit_activates_plays_reloads_and_restarts(vm, installed):
    config, tone = ".config/smafd/smafd.conf", vm.put("tone.mmf", smaf_file.sine_tone(200))
    vm.run(f"""give_sound_to_the_audio_group; cp {tone} .
        mkdir -p .config/smafd .config/systemd/user
        cp {installed['user/smafd.service']} {installed['user/smafd.socket']} .config/systemd/user
        {CONFIG} >{config}
        chown -R nobody .
        as_nobody() {{ setpriv --reuid nobody --regid nogroup --groups audio "$@"; }}
        manager() {{ as_nobody systemctl --user "$@"; }}
        client() {{ as_nobody {installed['bin/smafctl']} "$@"; }}
        systemd-run -q --unit session --uid nobody -E HOME -E XDG_RUNTIME_DIR -p Type=notify \\
            -p Delegate=yes -p SupplementaryGroups=audio \\
            /lib/systemd/systemd --user --unit smafd.socket
        {lifecycle(config, 'tone.mmf')}
        systemctl stop session""")
    assert vm.recording().keys() == [69, 60, 72]
