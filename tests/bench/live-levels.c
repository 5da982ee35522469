/* The peak of each MIDI file at the live synthesiser's default level. Fails if any clips. */
#include <err.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/limits.h"
#include "common/input.h"
#include "daemon/midi/live.h"
#include "read/exclusive.h"
#include "read/midi/message.h"
#include "read/midi/smf.h"

#define FULL_SCALE 32768.0

static void send(struct synth *synth, const struct smf_event *message,
                 struct smaf_document *document)
{
    struct exclusive_allocator allocator = exclusive_allocator_of(document);
    struct event event;

    if (message->status == MIDI_EXCLUSIVE
            ? exclusive_read(message->data, message->size, &allocator, &event, NULL) > 0
            : message_read(message->status, message->first, message->second, &event))
        synth_send(synth, &event);
}

static int peak_of_song(const struct smf *song, unsigned fm_voices, struct smaf_document *document)
{
    struct synth *synth = synth_new(&(struct synth_config){CHIP_MA3, fm_voices, NULL});
    int32_t samples[2 * AUDIO_BLOCK_FRAMES];
    uint64_t done = 0;
    int peak = 0;

    if (!synth)
        errx(1, "out of memory");
    synth_send(synth, &(struct event){.type = EVENT_MASTER_VOLUME, .value = LIVE_MASTER_VOLUME});
    for (size_t i = 0; i < song->count; i++) {
        for (uint64_t due = song->events[i].time_us * SMAF_RATE / 1000000; done < due;) {
            size_t frames = MIN(due - done, AUDIO_BLOCK_FRAMES);
            synth_render(synth, samples, frames);
            for (size_t sample = 0; sample < 2 * frames; sample++)
                peak = MAX(peak, abs(samples[sample]));
            done += frames;
        }
        send(synth, &song->events[i], document);
    }
    synth_free(synth);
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
    double peak_16 = peak_of_song(&song, 16, document) / FULL_SCALE;
    double peak_32 = peak_of_song(&song, 32, document) / FULL_SCALE;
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
