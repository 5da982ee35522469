/* The peak of each MIDI file at the live synthesiser's default level. Fails if any clips. */
#include <err.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <smaf/synth.h>

#include "base/limits.h"
#include "base/macros.h"
#include "common/input.h"
#include "read/midi/message.h"
#include "read/midi/smf.h"

#define BLOCK_FRAMES 256

static void send(struct smaf_synth *synth, const struct smf_event *event)
{
    const uint8_t bytes[] = {event->status, event->first, event->second};

    if (event->status == MIDI_EXCLUSIVE) {
        smaf_synth_send(synth, 0, bytes, 1, NULL);
        smaf_synth_send(synth, 0, event->data, event->size, NULL);
        smaf_synth_send(synth, 0, "\xF7", 1, NULL);
    } else if (event->status < MIDI_EXCLUSIVE) {
        smaf_synth_send(synth, 0, bytes, 1 + message_data_size(event->status), NULL);
    }
}

static double peak_of_song(const struct smf *song, unsigned fm_voices)
{
    struct smaf_synth *synth;
    float samples[2 * BLOCK_FRAMES];
    uint64_t done = 0;
    float peak = 0;

    if (smaf_synth_new(&synth, SMAF_RATE) < 0)
        errx(1, "out of memory");
    smaf_synth_set_chip(synth, 3, fm_voices);
    for (size_t i = 0; i < song->count; i++) {
        for (uint64_t due = song->events[i].time_us * SMAF_RATE / 1000000; done < due;) {
            size_t frames = MIN(due - done, BLOCK_FRAMES);
            smaf_synth_render(synth, samples, frames);
            for (size_t sample = 0; sample < 2 * frames; sample++)
                peak = MAX(peak, fabsf(samples[sample]));
            done += frames;
        }
        send(synth, &song->events[i]);
    }
    smaf_synth_free(synth);
    return peak;
}

static bool report(const char *path)
{
    struct smaf_document *document = document_new();
    struct buffer file = {0};
    struct smf song = {0};

    if (!document || input_read(path, LIMIT_FILE_BYTES, &file, NULL) < 0 ||
        smf_read(&song, reader_of(file.data, file.size), document) < 0)
        errx(1, "cannot read %s", path);
    double peak_16 = peak_of_song(&song, 16);
    double peak_32 = peak_of_song(&song, 32);
    printf("%9.1f %9.1f  %s\n", 20 * log10(peak_16), 20 * log10(peak_32), basename(path));

    smf_free(&song);
    buffer_free(&file);
    smaf_document_free(document);
    return MAX(peak_16, peak_32) < 1;
}

int main(int argc, char **argv)
{
    bool clean = true;

    puts("16 voices 32 voices  peak in dBFS");
    for (int i = 1; i < argc; i++)
        clean &= report(argv[i]);
    return clean ? EXIT_SUCCESS : EXIT_FAILURE;
}
