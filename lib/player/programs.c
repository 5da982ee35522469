#include "player/programs.h"

#include <errno.h>
#include <stdlib.h>

#include "base/buffer.h"
#include "synth/bank.h"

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
    const struct channel *channel = &programs->channels[note->channel];
    long own = programs_find(programs, channel_own_address(channel, programs->chip, note->number));

    if (own >= 0)
        return programs->patches[own];
    return bank_patch(NULL, channel_bank_address(channel, programs->chip, note->number));
}

unsigned programs_stream(const struct programs *programs, const struct event *note)
{
    return channel_stream(&programs->channels[note->channel], programs->chip, note);
}
