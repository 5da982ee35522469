#include "convert/programs.h"

#include <errno.h>
#include <stdlib.h>

#include "convert/message-write.h"

/* The banks of MIDI files that were made for the MA-2's authoring tool. */
#define BANK_MA2_MELODIC 122
#define BANK_MA2_DRUMS 123

uint8_t bank_of_msb(unsigned channel, unsigned msb)
{
    if (msb == BANK_MELODIC || msb == BANK_MA2_MELODIC)
        return BANK_MELODIC;
    if (msb == BANK_DRUMS || msb == BANK_MA2_DRUMS || channel == MIDI_DRUM_CHANNEL)
        return BANK_DRUMS;
    return BANK_MELODIC;
}

unsigned stream_of_key(unsigned key)
{
    if (key <= 12)
        return key + 1;
    return key >= 92 && key <= 110 ? key - 92 + 14 : 0;
}

uint32_t patch_address_key(struct patch_address address)
{
    return (uint32_t)address.bank_msb << 24 | (uint32_t)address.bank_lsb << 16 |
           (uint32_t)address.program << 8 | address.note;
}

static int compare_patches(const void *left, const void *right)
{
    uint32_t a = patch_address_key((*(const struct patch *const *)left)->address);
    uint32_t b = patch_address_key((*(const struct patch *const *)right)->address);
    return (a > b) - (a < b);
}

int programs_init(struct programs *programs, const struct smaf_document *document)
{
    struct buffer patches = {0};

    for (size_t i = 0; i < document->event_count; i++)
        if (document->events[i].type == EVENT_PATCH)
            buffer_append(&patches, &document->events[i].patch, sizeof(const struct patch *));
    *programs = (struct programs){
        .handy_phone = document->chip == CHIP_MA1 || document->chip == CHIP_MA2 ||
                       document->chip == CHIP_PHRASE,
        .patches = (const struct patch **)patches.data,
        .patch_count = patches.size / sizeof(const struct patch *),
    };
    if (patches.failed) {
        programs_free(programs);
        return -ENOMEM;
    }
    if (programs->patches)
        qsort(programs->patches, programs->patch_count, sizeof(const struct patch *),
              compare_patches);
    programs_rewind(programs);
    return 0;
}

void programs_free(struct programs *programs)
{
    free(programs->patches);
    *programs = (struct programs){0};
}

static void select_program(struct programs *programs, unsigned channel, uint8_t program)
{
    uint8_t msb = programs->channels[channel].bank_msb;
    uint8_t bank = bank_of_msb(channel, msb);
    bool is_chip_bank = msb >= BANK_MA2_MELODIC && msb <= BANK_DRUMS;
    bool has_lsb = programs->handy_phone || (is_chip_bank && bank == BANK_MELODIC);

    programs->channels[channel].selected = (struct patch_address){
        .bank_msb = bank,
        .bank_lsb = has_lsb ? programs->channels[channel].bank_lsb : 0,
        .program = program,
    };
}

void programs_rewind(struct programs *programs)
{
    for (unsigned i = 0; i < EVENT_CHANNELS; i++) {
        programs->channels[i].bank_msb = programs->handy_phone ? BANK_MELODIC : 0;
        programs->channels[i].bank_lsb = 0;
        select_program(programs, i, 0);
    }
}

void programs_follow(struct programs *programs, const struct event *event)
{
    if (event->type == EVENT_RESET)
        programs_rewind(programs);
    else if (event->type == EVENT_PROGRAM)
        select_program(programs, event->channel, event->number);
    else if (event->type == EVENT_CONTROL && event->number == CONTROL_BANK_MSB)
        programs->channels[event->channel].bank_msb = event->value;
    else if (event->type == EVENT_CONTROL && event->number == CONTROL_BANK_LSB)
        programs->channels[event->channel].bank_lsb = event->value;
}

bool programs_is_drum(const struct programs *programs, unsigned channel)
{
    return programs->channels[channel].selected.bank_msb == BANK_DRUMS;
}

struct patch_address programs_address(const struct programs *programs, const struct event *note)
{
    struct patch_address address = programs->channels[note->channel].selected;

    if (address.bank_msb == BANK_DRUMS && !programs->handy_phone)
        address.note = note->number;
    return address;
}

long programs_find(const struct programs *programs, struct patch_address address)
{
    if (!programs->patches)
        return -1;
    const struct patch *wanted = &(struct patch){.address = address};
    const struct patch **found = bsearch(&wanted, programs->patches, programs->patch_count,
                                         sizeof(const struct patch *), compare_patches);
    return found ? found - programs->patches : -1;
}

unsigned programs_stream(const struct programs *programs, const struct event *note)
{
    if (note->type == EVENT_STREAM_ON || note->type == EVENT_STREAM_OFF)
        return note->number;
    if (programs->handy_phone || !programs_is_drum(programs, note->channel))
        return 0;
    return stream_of_key(note->number);
}
