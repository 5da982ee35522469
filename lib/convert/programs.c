#include "convert/programs.h"

#include <errno.h>
#include <stdlib.h>

#include "bank/bank.h"
#include "base/buffer.h"
#include "synth/stream.h"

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
        .chip = document->chip,
        .handy_phone = chip_is_handy_phone(document->chip),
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

void programs_rewind(struct programs *programs)
{
    for (unsigned i = 0; i < EVENT_CHANNELS; i++)
        channel_reset(&programs->channels[i], programs->chip, i);
}

void programs_follow(struct programs *programs, const struct event *event)
{
    struct channel *channel = &programs->channels[event->channel];

    if (event->type == EVENT_RESET)
        programs_rewind(programs);
    else if (event->type == EVENT_PROGRAM)
        channel_program(channel, event->number);
    else if (event->type == EVENT_CONTROL)
        channel_control(channel, programs->chip, event->number, event->value);
}

bool programs_is_drum(const struct programs *programs, unsigned channel)
{
    return channel_is_drums(&programs->channels[channel]);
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

const struct patch *programs_patch(const struct programs *programs, const struct event *note)
{
    struct patch_address address = programs->channels[note->channel].selected;
    bool drum = programs_is_drum(programs, note->channel);

    if (drum && !programs->handy_phone)
        address = (struct patch_address){BANK_DRUMS, 0, address.program, note->number};
    long own = programs_find(programs, address);
    if (own >= 0)
        return programs->patches[own];
    if (drum && programs->handy_phone)
        address = (struct patch_address){BANK_DRUMS, 0, 0, address.program};
    return bank_patch(NULL, address);
}

unsigned programs_stream(const struct programs *programs, const struct event *note)
{
    if (note->type == EVENT_STREAM_ON || note->type == EVENT_STREAM_OFF)
        return note->number;
    if (programs->handy_phone || !programs_is_drum(programs, note->channel))
        return 0;
    return streams_number_of_key(note->number);
}
