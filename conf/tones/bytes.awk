# What the scripts that write binary files share. Run them with LC_ALL=C, so that %c gives one byte.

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
