# Turns a .tune file into a Standard MIDI File. Run it with LC_ALL=C, so that %c gives one byte.
#
#   title TEXT                                         read by the makefile
#   tempo BEATS_PER_MINUTE
#   part NAME PROGRAM VOLUME PAN [led] [vibration]     PROGRAM is 0-127, or "drums"
#   NAME STEP...                                       goes on where that part stopped
#
# A step is a sixteenth note: a pitch such as C4 (middle C) or F#5, a drum's key, several of those
# joined by "+", "-" to hold or "." to rest. "|" is for the eye, and ";" starts a comment.

function fail(message) {
    printf "%s:%d: %s\n", FILENAME, FNR, message >"/dev/stderr"
    failed = 1
    exit 1
}

# Bytes are kept as decimal numbers, each after a space.
function big_endian(value, size) {
    return size ? big_endian(int(value / 256), size - 1) " " value % 256 : ""
}

function emit(bytes,    list, count, i) {
    count = split(bytes, list, " ")
    for (i = 1; i <= count; i++)
        printf "%c", list[i] + 0
}

function variable_length(value, flag) {
    return (value >= 128 ? variable_length(int(value / 128), 128) : "") " " (value % 128 + flag)
}

function emit_track(bytes,    list) {
    printf "MTrk"
    emit(big_endian(split(bytes, list, " "), 4) bytes)
}

function add(part, bytes) {
    track[part] = track[part] variable_length(waited[part], 0) " " bytes
    waited[part] = 0
}

function key_of(pitch) {
    if (pitch ~ /^[0-9]+$/)
        return pitch
    if (pitch !~ /^[A-G]#?[0-7]$/)
        fail("not a pitch: " pitch)
    return 11 + index("C D EF G A B", substr(pitch, 1, 1)) + (pitch ~ /#/) \
        + 12 * substr(pitch, length(pitch))
}

function send_chord(part, status,    pitches, count, i) {
    count = split(held[part], pitches, "+")
    for (i = 1; i <= count; i++)
        add(part, (status + channel[part]) " " key_of(pitches[i]) " " VELOCITY)
}

function play(part, step) {
    if (step != "-") {
        send_chord(part, NOTE_OFF)
        held[part] = step == "." ? "" : step
        send_chord(part, NOTE_ON)
    }
    waited[part] += TICKS_PER_BEAT / 4
}

BEGIN {
    NOTE_OFF = 128; NOTE_ON = 144; CONTROL = 176; PROGRAM = 192
    END_OF_TRACK = "255 47 0"
    TICKS_PER_BEAT = 96; VELOCITY = 110; DRUM_CHANNEL = 9
    tempo = 120
}

{ sub(/^\357\273\277/, ""); sub(/(;.*|\r)$/, "") } # a BOM, a comment, CRLF

NF == 0 || $1 == "title" { next }

$1 == "tempo" { tempo = $2; next }

$1 == "part" {
    channel[$2] = $3 == "drums" ? DRUM_CHANNEL : parts + 0
    order[++parts] = $2
    outputs[channel[$2]] = ($0 ~ / led/) + 2 * ($0 ~ / vibration/)
    add($2, (PROGRAM + channel[$2]) " " ($3 + 0))
    add($2, (CONTROL + channel[$2]) " 7 " $4)
    add($2, (CONTROL + channel[$2]) " 10 " $5)
    next
}

{
    if (!($1 in channel))
        fail("no such part: " $1)
    for (field = 2; field <= NF; field++)
        if ($field != "|")
            play($1, $field)
}

END {
    if (failed)
        exit 1
    printf "MThd"
    emit(big_endian(6, 4) big_endian(1, 2) big_endian(parts + 1, 2) big_endian(TICKS_PER_BEAT, 2))

    # The tempo, then Yamaha's meta event for the channels that drive the LED and the vibrator.
    conductor = " 0 255 81 3" big_endian(int(60000000 / tempo), 3) " 0 255 127 20 67 2 0 4"
    for (number = 0; number < 16; number++)
        conductor = conductor " " (outputs[number] + 0)
    emit_track(conductor " 0 " END_OF_TRACK)

    for (number = 1; number <= parts; number++) {
        send_chord(order[number], NOTE_OFF)
        add(order[number], END_OF_TRACK)
        emit_track(track[order[number]])
    }
}
