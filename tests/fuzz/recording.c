/* A recording as smaf convert reads it, and its first moments as SMAF. */
#include <smaf/writer.h>

#include "tests/fuzz/fuzz.h"
#include "tools/smaf/sound-input.h"

#define TAKEN_MS 100

/* libsndfile 1.2.0 does not free its Vorbis decoder when it refuses a damaged Ogg file. */
const char *__lsan_default_suppressions(void);
const char *__lsan_default_suppressions(void)
{
    return "leak:libvorbis\n";
}

static void convert(const struct sound_input *sound, unsigned chip)
{
    struct smaf_writer *writer;
    if (smaf_writer_new(&writer) < 0)
        return;
    smaf_writer_set(writer, SMAF_WRITER_CHIP, chip);
    smaf_writer_set(writer, SMAF_WRITER_MAX_MS, TAKEN_MS);
    if (sound->title)
        smaf_writer_set_tag(writer, "ST", sound->title);
    smaf_writer_import_sound(writer, (const float *)sound->samples.data,
                             sound->samples.size / sizeof(float), sound->rate_hz, NULL);
    smaf_writer_free(writer);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct buffer content = {0};
    struct sound_input sound = {0};
    struct sound_request request = {.length_ms = TAKEN_MS};
    struct smaf_error error;

    buffer_append(&content, data, size);
    if (size > 0 && sound_input_decode(&sound, &content, &request, &error) == 0)
        convert(&sound, 2 + size % 2);
    sound_input_free(&sound);
    buffer_free(&content);
    return 0;
}
