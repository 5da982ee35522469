# shellcheck shell=bash
# What every script in the guest starts with: an empty folder, and these functions.
set -eu
rm -rf /run/test
mkdir -m 1777 /run/test
cd /run/test || exit
export XDG_RUNTIME_DIR=/run/test HOME=/run/test
export ASAN_OPTIONS=verify_asan_link_order=0

finish() {
    local status=$? children
    children=$(jobs -p)
    # shellcheck disable=SC2086
    [ -z "$children" ] || kill -KILL $children 2>/dev/null || true
    wait 2>/dev/null
    [ ! -e log ] || cp log /run/share/log
    [ ! -e log ] || [ $status = 0 ] || cat log >&2
}
trap finish EXIT
trap 'echo "failed: $BASH_COMMAND" >&2' ERR

# Starting a program is slow under emulation, so these make do with the shell.
sleep() {
    read -r -t "$1" <>/run/never || true
}

file_has() {
    [[ -e $1 && $(<"$1") =~ $2 ]]
}

# Repeats a command until it succeeds.
await() {
    local end=$((SECONDS + 60))
    until "$@" >/dev/null 2>&1; do
        if ((SECONDS > end)); then
            echo "gave up waiting for: $*" >&2
            return 1
        fi
        sleep 0.1
    done
}

# Arguments are the lines of its configuration. $LAUNCHER goes before the command.
start_daemon() {
    printf '%s\n' "$@" >smafd.conf
    : >log
    LD_PRELOAD=${AUDIO_GUARD##*/} LD_LIBRARY_PATH=${AUDIO_GUARD%/*} ${LAUNCHER:-} \
        smafd --config smafd.conf --device "${DEVICE:-hw:Loopback,0}" 2>log &
    daemon=$!
    await file_has log listening
}

stop_daemon() {
    kill "$daemon"
    wait "$daemon"
}

pcm_is() {
    file_has /proc/asound/Loopback/pcm0p/sub0/status "$1"
}

status_has() {
    [[ $(smafctl --json status) =~ $1 ]]
}

# There is no udev to do this.
give_sound_to_the_audio_group() {
    chgrp -R audio /dev/snd
    chmod -R g+rw /dev/snd
}

# `card unbind aloop` unplugs a card, as pulling its cable would, and `card bind aloop` plugs it in.
card() {
    echo "snd_$2.0" >"/sys/bus/platform/drivers/snd_$2/$1"
}

start_recording() {
    arecord -q -D hw:Loopback,1 -t raw -f S16_LE -c 2 -r "${RATE:-48000}" -F 50000 -B 2000000 \
        recording &
    recorder=$!
    await file_has /proc/asound/Loopback/pcm1c/sub0/status RUNNING
}

stop_recording() {
    sleep 0.2
    kill "$recorder"
    wait "$recorder" || true
    cp recording /run/share
}

# The real RealtimeKit and polkit, on the bus that DBUS_SYSTEM_BUS_ADDRESS names. The rule stands
# for being logged in at the machine.
start_realtimekit() {
    mkdir -p /etc/polkit-1/rules.d
    echo 'polkit.addRule(function (action) {
        if (action.id.indexOf("org.freedesktop.RealtimeKit1.") == 0) return polkit.Result.YES;
    });' >/etc/polkit-1/rules.d/realtimekit.rules
    dbus-daemon --system --nofork --nopidfile --address "$DBUS_SYSTEM_BUS_ADDRESS" &
    await busctl list
    /usr/lib/polkit-1/polkitd --no-debug &
    /usr/libexec/rtkit-daemon --no-canary "$@" &
    await busctl status org.freedesktop.PolicyKit1
    await busctl status org.freedesktop.RealtimeKit1
}
