"""Each way of getting real-time scheduling, for a daemon that is not root."""
import json

UNPRIVILEGED = "setpriv --reuid nobody --regid nogroup --groups audio"

# A copy, as `nobody` may not be able to reach the build folder.
PREPARE = """
    give_sound_to_the_audio_group
    cp "$AUDIO_GUARD" .
    AUDIO_GUARD=$PWD/${AUDIO_GUARD##*/}
"""
REPORT = """
    keyboard Keys to=smafd 90457f sleep=600000 &
    await status_has '"midi_voices": ?1'
    smafctl --json status
    ps -L -o comm=,cls=,rtprio= -p $daemon | grep smafd-
"""


def start(vm, rtprio, before="", after=""):
    status, *threads = vm.run(f"""{PREPARE}{before}
        LAUNCHER='prlimit --rtprio={rtprio} {UNPRIVILEGED}' start_daemon
        {after}{REPORT}""").splitlines()
    return json.loads(status), {name: rest for name, *rest in map(str.split, threads)}


def test_a_limit_gives_sched_fifo_and_status_tells_all(vm):
    status, threads = start(vm, rtprio="0:95")
    assert threads == {"smafd-audio": ["FF", "20"], "smafd-midi": ["FF", "19"]}
    assert (status["scheduling"], status["realtime_priority"], status["realtime_by"]) == (
        "fifo", 20, "rlimit")
    assert (status["voices"], status["xruns"], status["latency_us"]) == (1, 0, 8000)
    assert status["dsp_load_percent"] < 100
    assert "audio-guard: watching" in vm.log() and "warning" not in vm.log()


def test_a_low_limit_gives_what_it_allows(vm):
    assert start(vm, rtprio=5)[1]["smafd-audio"] == ["FF", "5"]


def test_with_no_limit_realtimekit_gives_it(vm):
    status, threads = start(vm, rtprio=0, before="""
        export DBUS_SYSTEM_BUS_ADDRESS=unix:path=/run/test/bus
        start_realtimekit --max-realtime-priority 15""", after="await status_has rtkit")
    assert threads == {"smafd-audio": ["RR", "15"], "smafd-midi": ["RR", "15"]}
    assert (status["scheduling"], status["realtime_by"]) == ("rr", "rtkit")
    assert "warning" not in vm.log()


def test_it_asks_realtimekit_again_for_what_was_taken_away(vm):
    status, threads = start(vm, rtprio=0, before="""
        export DBUS_SYSTEM_BUS_ADDRESS=unix:path=/run/test/bus
        start_realtimekit --max-realtime-priority 15""", after="""await status_has rtkit
        await eval '(($(ps -L -o cls= -p $daemon | grep -c RR) == 2))'
        busctl call org.freedesktop.RealtimeKit1 /org/freedesktop/RealtimeKit1 \\
            org.freedesktop.RealtimeKit1 ResetKnown
        status_has '"scheduling": ?"normal"'
        smafctl play --tone message
        await status_has '"scheduling": ?"rr"'
        """)
    assert threads == {"smafd-audio": ["RR", "15"], "smafd-midi": ["RR", "15"]}
    assert "asking for it again" in vm.log()


def test_with_neither_it_warns_once_and_plays_on(vm):
    status, threads = start(vm, rtprio=0, after="smafctl reload >/dev/null")
    assert threads["smafd-audio"] == ["TS", "-"]
    assert (status["scheduling"], status["realtime_by"]) == ("normal", "none")
    assert vm.log().count("warning") == vm.log().count("no real-time scheduling") == 1
