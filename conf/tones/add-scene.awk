# Adds a graphics track to a SMAF file. The inputs are a .scene file, and then the SMAF file as
# `od -An -v -tu1` prints it. Run it after bytes.awk.
#
#   screen WIDTH HEIGHT LENGTH BACKDROP
#   picture NAME              its rows follow, up to a blank line
#   from START LIFETIME at X Y OBJECT EFFECT...        in order of START; later ones are in front
#
# Objects:
#   rectangle COLOUR WIDTH HEIGHT
#   bitmap PICTURE MARK COLOUR                 the places in the picture that hold MARK
#   tile PICTURE MARK COLOUR WIDTH HEIGHT
#   text COLOUR WIPED_COLOUR TIME SYLLABLE...  a time before each syllable; "_" is a space
# Effects:
#   scroll PIXELS_A_SECOND, blink ON OFF, travel X Y TIME, fill SHUTTER_IN TIME SHUTTER_OUT TIME
#
# Times are in ms. A colour is three digits: red and green to 7, blue to 3. ";" starts a comment.

function size_of(bytes,    list) { return split(bytes, list, " ") }
function word() { return $(++field) }
function time(ms) { return number(int(ms / TICK_MS)) }
function pair(    first) { first = number(word()); return first number(word()) }
function place(    x) { x = word(); return " " x " " word() }
function block(type, body) { return " " type number(size_of(body)) body }
function chunk(name, body) { return name big_endian(size_of(body), 4) body }

function number(value) {
    return value < 128 ? " " value : " " (127 + int(value / 128)) " " value % 128
}

function colour(digits) {
    return " " (32 * substr(digits, 1, 1) + 4 * substr(digits, 2, 1) + substr(digits, 3, 1))
}

function codes(text,    bytes, i) {
    for (i = 1; i <= length(text); i++)
        bytes = bytes " " code_of[substr(text, i, 1)]
    return bytes
}

# Each mark of a picture becomes a bitmap, the first time that it is shown.
function bitmap(    name, mark, columns, bytes, x, y, byte) {
    name = word()
    mark = word()
    if (!(name in height))
        fail("no such picture: " name)
    if (!((name, mark) in bitmap_number)) {
        columns = length(row[name, 0])
        bytes = big_endian(columns * 4096 + height[name], 4)
        for (y = 0; y < height[name]; y++)
            for (x = 0; x < columns || x % 8; x++) {
                byte = byte % 128 * 2 + (substr(row[name, y], x + 1, 1) == mark)
                if (x % 8 == 7)
                    bytes = bytes " " byte
            }
        bitmap_number[name, mark] = bitmap_count++ + 0
        bitmaps = bitmaps chunk(codes("Gbm") " " bitmap_number[name, mark], bytes)
    }
    return " " bitmap_number[name, mark]
}

function lyric(    colours, text, waits, ms, wiped_ms, syllable, i) {
    colours = FONT_COLOUR colour(word())
    colours = colours WIPED_COLOUR colour(word())
    while (field < NF) {
        ms = word()
        syllable = word()
        gsub(/_/, " ", syllable)
        for (i = 0; i < length(syllable); i++) {
            waits = waits time(ms + i * LETTER_MS - wiped_ms)
            wiped_ms = ms + i * LETTER_MS
        }
        text = text syllable
    }
    return block(TEXT, codes(text)) block(OVERRIDE, colours) \
        block(WIPE_SEQUENCE, number(length(text)) waits)
}

function object(    kind, picture, ink) {
    kind = word()
    if (kind == "text")
        return lyric()
    if (kind == "rectangle") {
        ink = colour(word())
        return block(RECTANGLE, pair() ink)
    }
    if (kind != "bitmap" && kind != "tile")
        fail("no such object: " kind)
    picture = bitmap()
    ink = block(OVERRIDE, FONT_COLOUR colour(word()))
    if (kind == "tile")
        return block(BITMAP_TILE, picture pair() STANDARD " 0 0") ink
    return block(BITMAP, picture) ink
}

function effect(lifetime,    kind, first, first_ms, last, last_ms) {
    kind = word()
    if (kind == "scroll") {
        last = word() * lifetime / 1000
        return block(BANNER, " 3 0" number(width) " 0 0" number(last) time(lifetime))
    }
    if (kind == "blink") {
        first = time(word())
        return block(BLINK, first time(word()) " 0")
    }
    if (kind == "travel") {
        first = place()
        return block(TRAVEL, " 0 1" first time(word()))
    }
    if (kind != "fill")
        fail("no such effect: " kind)
    first = word(); first_ms = word(); last = word(); last_ms = word()
    return block(FILL, " " (16 * first + last) time(first_ms) time(lifetime - first_ms - last_ms) \
        time(last_ms))
}

# awk has no exclusive or.
function exclusive_or(a, b) {
    return a || b ? (a + b) % 2 + 2 * exclusive_or(int(a / 2), int(b / 2)) : 0
}

function crc(bytes,    list, count, sum, i, bit) {
    count = split(bytes, list, " ")
    sum = 65535
    for (i = 1; i <= count; i++) {
        sum = exclusive_or(sum, list[i] * 256)
        for (bit = 0; bit < 8; bit++)
            sum = sum < 32768 ? sum * 2 : exclusive_or(sum * 2 - 65536, 4129)
    }
    return big_endian(65535 - sum, 2)
}

BEGIN {
    TICK_MS = 10; TIME_BASE = 16; UTF_8 = 35; LETTER_MS = 30
    DISPLAY = 64; TEXT = 1; BITMAP = 2; RECTANGLE = 4; BITMAP_TILE = 7
    OVERRIDE = 128; WIPE_SEQUENCE = 130; BANNER = 131; TRAVEL = 132; BLINK = 133; FILL = 135
    FONT_COLOUR = " 16"; WIPED_COLOUR = " 17"; STANDARD = " 240"
    CLEAR = colour("703")
    for (i = 1; i < 256; i++)
        code_of[sprintf("%c", i)] = i
}

NR != FNR { music = music " " $0; next }

{ sub(/;.*/, "") }

NF == 0 { drawing = ""; next }

drawing != "" { row[drawing, height[drawing]++ + 0] = $1; next }

$1 == "picture" { drawing = $2; next }

$1 == "screen" {
    width = $2
    screen = big_endian($2, 2) big_endian($3, 2)
    length_ms = $4
    backdrop = colour($5)
    next
}

$1 == "from" {
    field = 4
    event = time($3) STANDARD place()
    event = event object()
    while (field < NF)
        event = event effect($3)
    if ($2 < now)
        fail("this starts before the line above")
    events = events time($2 - now) block(DISPLAY, event)
    now = $2
    next
}

{ fail("no such command: " $1) }

END {
    if (failed)
        exit 1
    # Type 0: a font of 12, standard coordinates, the backdrop, and nothing behind ink.
    defaults = " 0 2 12 32 240 48" backdrop " 20" CLEAR " 21" CLEAR " 49" CLEAR " 50 1"
    track = " 0 0 " UTF_8 " 0 " TIME_BASE " 7" codes("RS") " 4" screen \
        chunk(codes("Gtsu"), chunk(codes("Gdpd"), number(size_of(defaults)) defaults)) \
        chunk(codes("Gsq") " 16", events time(length_ms - now) " 0 0 0 0") \
        chunk(codes("Gimd"), bitmaps)

    # The music's chunks, without the file's header and CRC.
    count = split(music, list, " ")
    for (i = 9; i <= count - 2; i++)
        body = body " " list[i]
    body = body chunk(codes("GTR") " 0", track)
    file = codes("MMMD") big_endian(size_of(body) + 2, 4) body
    emit(file crc(file))
}
