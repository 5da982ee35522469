#include "write/smaf/ending.h"

#include <errno.h>
#include <math.h>

#include <smaf/player.h>

#define LONGEST_MS 3000
#define LOUD 0.03F     /* -30 dB */
#define AUDIBLE 0.001F /* -60 dB */
#define FRAMES_PER_MS (SMAF_RATE / 1000)

static bool has_notes_past_stop(const struct smaf_document *document)
{
    for (size_t i = document->event_count; i-- > 0;)
        if (event_ends_note(&document->events[i]))
            return document->events[i].time_ms > document->stop_ms;
    return false;
}

static float next_peak(struct smaf_player *player)
{
    float samples[2 * FRAMES_PER_MS], peak = 0;
    size_t frames = smaf_player_render_float(player, samples, FRAMES_PER_MS);

    for (size_t i = 0; i < 2 * frames; i++)
        peak = fmaxf(peak, fabsf(samples[i]));
    return peak;
}

int ending_measure(struct ending *ending, const struct smaf_document *document)
{
    uint32_t length_ms = smaf_document_length_ms(document), lead_ms = MIN(length_ms, LONGEST_MS);
    struct smaf_document longer = *document;
    struct smaf_player *player;

    *ending = (struct ending){0};
    if (has_notes_past_stop(document))
        return 0;
    longer.stop_ms += LONGEST_MS;
    if (smaf_player_new(&player, &longer, NULL) < 0)
        return -ENOMEM;
    smaf_player_seek(player, length_ms - lead_ms);
    for (uint32_t ms = 0; ms < lead_ms; ms++)
        next_peak(player);
    for (uint32_t ms = 1; ms <= LONGEST_MS; ms++) {
        float peak = next_peak(player);
        if (peak > LOUD)
            ending->loud_ms = ms;
        if (peak > AUDIBLE)
            ending->audible_ms = ms;
    }
    smaf_player_free(player);
    return 0;
}
