/* Decodes the universal exclusives, Roland's for GS and Yamaha's for XG. */
#include "base/reader.h"
#include "read/midi/gm.h"

#define MAKER_ROLAND 0x41
#define MAKER_YAMAHA 0x43
#define UNIVERSAL 0x7E
#define UNIVERSAL_REAL_TIME 0x7F

#define NEUTRAL 0x40 /* of a shift or a tuning in 7 bits */
#define MASTER_TUNE_CENTRE 0x400
#define MASTER_TUNE_PER_SEMITONE 1000

static uint8_t read_data(struct reader *bytes)
{
    return reader_u8(bytes) & 0x7F;
}

static struct gm_request request_of(enum gm_setting setting, int32_t value)
{
    return (struct gm_request){.setting = setting, .value = value};
}

static struct gm_request read_universal(struct reader *bytes)
{
    uint16_t kind = reader_u16(bytes);

    if (kind >> 8 == 0x08) /* the MIDI Tuning Standard */
        return request_of(SETTING_SCALE_TUNING, 0);
    switch (kind) {
    case 0x0901:
        return (struct gm_request){.setting = SETTING_RESET, .standard = STANDARD_GM};
    case 0x0903:
        return (struct gm_request){.setting = SETTING_RESET, .standard = STANDARD_GM2};
    case 0x0601: /* an identity request */
    case 0x0902: /* General MIDI off */
        return request_of(SETTING_IGNORED, 0);
    default:
        return request_of(SETTING_UNKNOWN, 0);
    }
}

static struct gm_request read_universal_real_time(struct reader *bytes)
{
    uint16_t kind = reader_u16(bytes);

    if (kind >> 8 == 0x08)
        return request_of(SETTING_SCALE_TUNING, 0);
    if (kind == 0x0B01) /* SP-MIDI's order of channels, for phones that have few voices */
        return request_of(SETTING_IGNORED, 0);
    int lsb = read_data(bytes), msb = read_data(bytes);
    switch (kind) {
    case 0x0401:
        return request_of(SETTING_MASTER_VOLUME, msb);
    case 0x0403:
        return request_of(SETTING_MASTER_TUNING, (msb << 7 | lsb) - BEND_CENTRE);
    case 0x0404:
        return request_of(SETTING_MASTER_SHIFT, msb - NEUTRAL);
    default:
        return request_of(SETTING_UNKNOWN, 0);
    }
}

/* GS and XG both give it as four nibbles, in tenths of a cent. */
static struct gm_request read_master_tune(struct reader *bytes)
{
    int32_t value = 0;

    for (unsigned i = 0; i < 4; i++)
        value = value << 4 | (reader_u8(bytes) & 15);
    value = (value & (2 * MASTER_TUNE_CENTRE - 1)) - MASTER_TUNE_CENTRE;
    return request_of(SETTING_MASTER_TUNING,
                      value * TUNING_PER_SEMITONE / MASTER_TUNE_PER_SEMITONE);
}

/* Songs often set the equal scale that is there already. `trailer` bytes are not data. */
static struct gm_request read_scale(struct reader *bytes, size_t trailer)
{
    while (reader_left(bytes) > trailer)
        if (reader_u8(bytes) != NEUTRAL)
            return request_of(SETTING_SCALE_TUNING, 0);
    return request_of(SETTING_IGNORED, 0);
}

static struct gm_request read_part_mode(struct reader *bytes)
{
    return request_of(SETTING_PART, read_data(bytes) ? PART_DRUMS : PART_MELODIC);
}

static struct gm_request read_gs_part(struct reader *bytes, unsigned parameter)
{
    if (parameter == 0x15)
        return read_part_mode(bytes);
    if (parameter == 0x16)
        return request_of(SETTING_KEY_SHIFT, read_data(bytes) - NEUTRAL);
    if (parameter >= 0x40 && parameter <= 0x4B)
        return read_scale(bytes, 1);
    return request_of(SETTING_UNKNOWN, 0);
}

/* The checksum at the end is not looked at, since songs often have it wrong. */
static struct gm_request read_gs(struct reader *bytes)
{
    uint32_t address = (uint32_t)reader_u8(bytes) << 16;

    address |= reader_u16(bytes);
    if (address >> 12 == 0x401) {
        struct gm_request request = read_gs_part(bytes, address & 0xFF);
        /* Block 0 is channel 10, and the other channels follow in order. */
        uint8_t block = address >> 8 & 15;
        request.channel =
            (uint8_t)(block ? block - (block <= MIDI_DRUM_CHANNEL) : MIDI_DRUM_CHANNEL);
        return request;
    }
    switch (address) {
    case 0x00007F: /* the system mode of later modules, which resets them too */
        return request_of(SETTING_RESET, 0);
    case 0x40007F: /* any other value leaves GS */
        return request_of(read_data(bytes) == 0 ? SETTING_RESET : SETTING_IGNORED, 0);
    case 0x400000:
        return read_master_tune(bytes);
    case 0x400004:
        return request_of(SETTING_MASTER_VOLUME, read_data(bytes));
    case 0x400005:
        return request_of(SETTING_MASTER_SHIFT, read_data(bytes) - NEUTRAL);
    default:
        return request_of(SETTING_UNKNOWN, 0);
    }
}

static struct gm_request read_xg_part(struct reader *bytes, unsigned parameter)
{
    switch (parameter) {
    case 0x01:
        return request_of(SETTING_BANK_MSB, read_data(bytes));
    case 0x02:
        return request_of(SETTING_BANK_LSB, read_data(bytes));
    case 0x03:
        return request_of(SETTING_PROGRAM, read_data(bytes));
    case 0x07:
        return read_part_mode(bytes);
    case 0x08:
        return request_of(SETTING_KEY_SHIFT, read_data(bytes) - NEUTRAL);
    default:
        return parameter >= 0x41 && parameter <= 0x4C ? read_scale(bytes, 0)
                                                      : request_of(SETTING_UNKNOWN, 0);
    }
}

static struct gm_request read_xg(struct reader *bytes)
{
    uint32_t address = (uint32_t)reader_u8(bytes) << 16;

    address |= reader_u16(bytes);
    if (address >> 12 == 0x080) {
        struct gm_request request = read_xg_part(bytes, address & 0xFF);
        request.channel = address >> 8 & 15;
        return request;
    }
    switch (address) {
    case 0x00007E: /* XG on */
    case 0x00007F: /* all parameters reset */
        return request_of(SETTING_RESET, 0);
    case 0x000000:
        return read_master_tune(bytes);
    case 0x000004:
        return request_of(SETTING_MASTER_VOLUME, read_data(bytes));
    case 0x000006:
        return request_of(SETTING_MASTER_SHIFT, read_data(bytes) - NEUTRAL);
    default:
        return request_of(SETTING_UNKNOWN, 0);
    }
}

struct gm_request gm_request_of(const uint8_t *bytes, size_t size)
{
    struct reader rest = reader_of(bytes, size);
    struct gm_request request = {0};
    uint8_t maker = reader_u8(&rest), device = reader_u8(&rest);

    if (maker == UNIVERSAL) {
        request = read_universal(&rest);
    } else if (maker == UNIVERSAL_REAL_TIME) {
        request = read_universal_real_time(&rest);
    } else if (maker == MAKER_ROLAND && reader_match(&rest, "\x42\x12", 2)) {
        request = read_gs(&rest);
        request.standard = STANDARD_GS;
    } else if (maker == MAKER_YAMAHA && device >> 4 == 1 && reader_match(&rest, "\x4C", 1)) {
        request = read_xg(&rest);
        request.standard = STANDARD_XG;
    }
    return rest.failed ? (struct gm_request){0} : request;
}
