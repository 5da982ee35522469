"""The units as `make install` leaves them, under systemd as PID 1."""
import json
import re

import pytest
from PIL import Image

import graphics
import heavy_files
from machine import KERNEL
from messages import SINE, note
from programs import BUILD
from smaf_file import sine_tone

MIB = 1 << 20

COMMON = r"""
    give_sound_to_the_audio_group
    cp /run/share/*.mmf .
    as_nobody() { setpriv --reuid nobody --regid nogroup --groups audio "$@"; }
    configure() { printf '%s\n' '[audio]' 'device = hw:Loopback,0' "$@" >"$config"; }
    property() { manager show --value -p "$1" smafd.service; }
    property_is() { [[ $(property "$1") == $2 ]]; }
"""


def in_system_unit(vm, script):
    """The script has the commands `manager` and `client`, and a socket unit that is listening."""
    return vm.run(f"""{COMMON}
        config={vm.installed('etc/smafd.conf')}
        manager() {{ systemctl "$@"; }}
        client() {{ XDG_RUNTIME_DIR= as_nobody smafctl "$@"; }}
        configure
        cp {vm.installed('system/smafd.service')} {vm.installed('system/smafd.socket')} \\
            /etc/systemd/system
        manager stop smafd.service smafd.socket
        manager start smafd.socket
        {script}
        manager stop smafd.service smafd.socket
        property_is Result success""")


def in_user_unit(vm, script):
    return vm.run(f"""{COMMON}
        config=.config/smafd/smafd.conf
        manager() {{ as_nobody systemctl --user "$@"; }}
        client() {{ as_nobody smafctl "$@"; }}
        mkdir -p .config/smafd .config/systemd/user
        cp {vm.installed('user/smafd.service')} {vm.installed('user/smafd.socket')} \\
            .config/systemd/user
        configure
        chown -R nobody .
        systemctl stop session 2>/dev/null || true
        systemd-run -q --collect --unit session --uid nobody -E HOME -E XDG_RUNTIME_DIR \\
            -p Type=notify -p Delegate=yes -p SupplementaryGroups=audio \\
            /lib/systemd/systemd --user --unit smafd.socket
        {script}
        manager stop smafd.service smafd.socket
        property_is Result success
        systemctl stop session""")


both_units = pytest.mark.parametrize("in_unit", [in_system_unit, in_user_unit])

LIFECYCLE = f"""
    property_is ActiveState inactive
    start_recording
    client play tone.mmf
    property_is ActiveState active
    await property_is StatusText 'Idle; profile full'
    keyboard Keys to=smafd {SINE} {note(60)}
    client --json status

    configure '[daemon]' 'profile = quiet'
    manager reload smafd.service
    configure 'volume = loud'
    manager reload smafd.service 2>/dev/null && exit 1
    property_is StatusText '*profile quiet'

    # The file still has its fault when the daemon is started again.
    kill -KILL "$(property MainPID)"
    await property_is NRestarts 1
    client play --key 3 tone.mmf
    [[ $(client status) == *config_fault*smafd.conf:3:* ]]
    stop_recording
"""


@pytest.fixture(autouse=True)
def tone(vm):
    vm.put("tone.mmf", sine_tone(200))


def test_the_system_unit_activates_plays_reloads_and_restarts(vm):
    status, user, *journal = in_system_unit(vm, f"""
        XDG_RUNTIME_DIR= setpriv --reuid nobody --regid nogroup --clear-groups smafctl status \\
            2>error && exit 1
        file_has error 'Permission denied'
        {LIFECYCLE}
        id -u smafd
        journalctl -q -o json SYSLOG_IDENTIFIER=smafd""").splitlines()
    assert vm.recording().keys() == [69, 60, 72]
    status = json.loads(status)
    assert (status["scheduling"], status["realtime_by"]) == ("fifo", "rlimit")
    assert status["memory_locked"]
    entries = [json.loads(line) for line in journal]
    assert {entry["_UID"] for entry in entries} == {user}
    assert any("SMAFD_EVENT" in entry for entry in entries)
    assert any("smafd.conf:3" in entry["MESSAGE"] for entry in entries)


def test_the_user_unit_activates_plays_reloads_and_restarts(vm):
    in_user_unit(vm, LIFECYCLE)
    assert vm.recording().keys() == [69, 60, 72]


def test_the_feedback_unit_rings_for_a_chat_program(vm):
    in_user_unit(vm, f"""
        configure '[tone message]' "file = $PWD/tone.mmf"
        cp {vm.installed('user/smafd-feedback.service')} .config/systemd/user
        manager start dbus.socket
        manager enable --now smafd-feedback.service 2>/dev/null
        start_recording
        as_nobody fbcli --event message-new-sms <>/run/never
        stop_recording
        manager is-active smafd-feedback.service
        manager disable --now smafd-feedback.service 2>/dev/null""")
    assert vm.recording().keys() == [69]


def test_the_socket_outlasts_more_starts_than_systemd_would_allow(vm):
    in_system_unit(vm, """
        for _ in {1..7}; do
            client status >/dev/null
            manager stop smafd.service 2>/dev/null
        done
        manager is-active smafd.socket""")


@both_units
def test_a_file_past_the_budget_is_refused_and_a_killed_helper_costs_no_sound(vm, in_unit):
    scene = graphics.track(graphics.show(graphics.rectangle(2, 1, graphics.RED)), size=(2, 1),
                           length=300)
    vm.put("large.mmf", heavy_files.recording(2 * MIB))
    vm.put("film.mmf", sine_tone(6000, 69, scene))
    limit, confinement = in_unit(vm, """
        configure '[daemon]' 'memory-budget = 8MiB' '[display]' "shm-name = test-$$"
        client play large.mmf 2>error && exit 1
        file_has error 'memory budget'
        property MemoryMax

        start_recording
        client play film.mmf &
        player=$!
        await pgrep -x smafd-display
        sleep 2
        client screenshot red.png
        grep Seccomp_filters "/proc/$(pgrep -x smafd-display)/status"
        kill -KILL "$(pgrep -x smafd-display)"
        sleep 0.5
        client screenshot black.png
        wait $player
        stop_recording
        property_is NRestarts 0
        cp red.png black.png /run/share""").splitlines()
    assert int(limit) == 512 * MIB and int(confinement.split()[1]) > 0
    colours = [Image.open(vm.share / name).convert("RGB").getpixel((0, 0))
               for name in ("red.png", "black.png")]
    assert colours == [(255, 0, 0), (0, 0, 0)]
    assert vm.recording().keys() == [69]


@both_units
def test_a_helper_that_is_taken_over_can_reach_no_file_or_socket(vm, in_unit):
    helper = vm.installed("smafd-display")
    vm.put("film.mmf", sine_tone(1000, 69, graphics.track(size=(2, 1), length=50)))
    journal = in_unit(vm, f"""
        mkdir -pm 777 /dev/shm/open
        install -m 666 /dev/null /dev/shm/open/smafd.conf
        configure '[display]' "shm-name = test-$$" 'font = try /dev/shm/open'
        mv {helper} {helper}.real
        cp {BUILD}/tests/support/unruly-helper {helper}
        client play film.mmf
        mv {helper}.real {helper}
        journalctl -q -o cat "_PID=$(property MainPID)"
        """)
    assert re.findall(r"smafd-display says: .*: (\w+)$", journal, re.M) == ["refused"] * 11


def test_the_system_unit_may_start_before_the_sound_modules(vm):
    in_system_unit(vm, f"""
        modules=/lib/modules/$(uname -r)
        mkdir -p "$modules"
        for module in {KERNEL}/modules/*s*nd*; do cp "$module" "$modules/${{module##*/??-}}"; done
        depmod 2>/dev/null
        for module in $(grep -oE '^(snd|soundcore)[^ ]*' /proc/modules); do rmmod "$module"; done
        file_has /proc/devices alsa && exit 1

        client status >/dev/null
        modprobe snd-aloop index=0 pcm_substreams=1
        modprobe snd-virmidi index=1 midi_devs=2
        modprobe snd-hrtimer
        give_sound_to_the_audio_group
        start_recording
        client play tone.mmf
        stop_recording""")
    assert vm.recording().keys() == [69]
