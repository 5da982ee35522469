#include "tools/voicefit/reference.h"

#include <errno.h>
#include <limits.h>
#include <sndfile.h>
#include <stdlib.h>
#include <string.h>
#include <zip.h>

#include "common/cli.h"
#include "common/input.h"

#define MAX_PROBE_FRAMES (600 * SMAF_RATE)
#define MAX_SEGMENTS 1024
#define MAX_ARRAY_BYTES (1 << 24)
/* NumPy's format 1: a magic, a version, the size of a text header in 16 bits, and that header. */
#define ARRAY_MAGIC "\x93NUMPY\x01"
#define ARRAY_PREFIX_BYTES 10
#define STORED_STEP_DB (-0.5F)

struct song_levels {
    zip_t *archive;
    char path[PATH_MAX];
};

static bool load_sound(struct probe *probe, const char *path)
{
    SF_INFO info = {0};
    SNDFILE *file = sf_open(path, SFM_READ, &info);

    if (file && info.channels == 2 && info.samplerate == SMAF_RATE &&
        info.frames <= MAX_PROBE_FRAMES) {
        probe->samples = allocate((size_t)info.frames, 2 * sizeof(int16_t));
        probe->frames = (int)sf_readf_short(file, probe->samples, info.frames);
    } else {
        cli_error("%s: cannot read it as 48 kHz stereo of at most ten minutes", path);
    }
    sf_close(file);
    return probe->samples;
}

static bool add_segment(struct probe *probe, char *line)
{
    unsigned long start_ms = strtoul(line, &line, 10);
    unsigned long end_ms = strtoul(line, &line, 10);

    end_ms = MIN(end_ms, (unsigned long)probe->frames / FRAMES_PER_MS);
    if (probe->segment_count == MAX_SEGMENTS || end_ms <= start_ms)
        return false;
    probe->segments[probe->segment_count++] =
        (struct segment){(uint32_t)start_ms, (uint32_t)end_ms};
    return true;
}

static bool load_segments(struct probe *probe, const char *path)
{
    FILE *file = fopen(path, "re");
    char *line = NULL;
    size_t size = 0;
    bool valid = true;

    if (!file) {
        cli_error("%s: %s", path, strerror(errno));
        return false;
    }
    probe->segments = allocate(MAX_SEGMENTS, sizeof(*probe->segments));
    while (valid && getline(&line, &size, file) > 0)
        valid = !line[strspn(line, " \t\r\n")] || add_segment(probe, line);
    free(line);
    fclose(file);
    if (valid && probe->segment_count)
        return true;
    cli_error("%s: segment %d has no start and end within the sound", path,
              probe->segment_count + 1);
    return false;
}

bool probe_load(struct probe *probe, const char *directory, const char *name)
{
    char path[PATH_MAX];
    struct smaf_error error;

    *probe = (struct probe){0};
    snprintf(path, sizeof(path), "%s/%s.mmf", directory, name);
    if (input_load(path, &probe->document, &error) < 0) {
        cli_error("%s: %s", path, error.message);
        return false;
    }
    snprintf(path, sizeof(path), "%s/%s.flac", directory, name);
    if (!load_sound(probe, path))
        return false;
    snprintf(path, sizeof(path), "%s/%s.txt", directory, name);
    return load_segments(probe, path);
}

void probe_free(struct probe *probe)
{
    smaf_document_free(probe->document);
    free(probe->samples);
    free(probe->segments);
}

void segment_analyse(struct segment segment, const int16_t *samples, struct spectrogram levels[2])
{
    int frames = (int)(segment.end_ms - segment.start_ms) * FRAMES_PER_MS;

    samples += (size_t)segment.start_ms * FRAMES_PER_MS * 2;
    for (int channel = 0; channel < 2; channel++) {
        spectrogram_init(&levels[channel], PROBE_HOP_FRAMES, frames / PROBE_HOP_FRAMES + 1);
        spectrogram_analyse(&levels[channel], samples + channel, 2, frames);
    }
}

struct song_levels *song_levels_open(const char *directory)
{
    struct song_levels *songs = allocate(1, sizeof(*songs));
    zip_error_t error;
    int code = 0;

    snprintf(songs->path, sizeof(songs->path), "%s/reference.npz", directory);
    songs->archive = zip_open(songs->path, ZIP_RDONLY, &code);
    if (songs->archive)
        return songs;
    zip_error_init_with_code(&error, code);
    cli_error("%s: %s", songs->path, zip_error_strerror(&error));
    zip_error_fini(&error);
    free(songs);
    return NULL;
}

void song_levels_close(struct song_levels *songs)
{
    if (songs)
        zip_discard(songs->archive);
    free(songs);
}

static zip_int64_t locate(struct song_levels *songs, const char *name)
{
    char entry[PATH_MAX];

    snprintf(entry, sizeof(entry), "%s.npy", name);
    return zip_name_locate(songs->archive, entry, 0);
}

bool song_levels_has(struct song_levels *songs, const char *name)
{
    return locate(songs, name) >= 0;
}

/* The array holds bytes by window, channel and band. */
static bool parse_array(const uint8_t *bytes, size_t size, struct spectrogram levels[2])
{
    char shape[64];

    if (size < ARRAY_PREFIX_BYTES || memcmp(bytes, ARRAY_MAGIC, strlen(ARRAY_MAGIC)) != 0)
        return false;
    size_t head = ARRAY_PREFIX_BYTES + (bytes[8] | (size_t)bytes[9] << 8);
    int count = head < size ? (int)((size - head) / 2 / BANDS) : 0;

    snprintf(shape, sizeof(shape), "'|u1', 'fortran_order': False, 'shape': (%d, 2, %d)", count,
             BANDS);
    if (!count || !memmem(bytes, head, shape, strlen(shape)))
        return false;
    for (int channel = 0; channel < 2; channel++) {
        spectrogram_init(&levels[channel], SONG_HOP_FRAMES, count);
        for (int i = 0; i < count * BANDS; i++)
            levels[channel].db[i / BANDS][i % BANDS] =
                STORED_STEP_DB *
                (float)bytes[head + (size_t)((i / BANDS * 2 + channel) * BANDS + i % BANDS)];
    }
    return true;
}

bool song_levels_read(struct song_levels *songs, const char *name, struct spectrogram levels[2])
{
    zip_int64_t index = locate(songs, name);
    zip_file_t *file = index < 0 ? NULL : zip_fopen_index(songs->archive, (zip_uint64_t)index, 0);
    uint8_t *bytes = allocate(MAX_ARRAY_BYTES, 1);
    zip_int64_t size = file ? zip_fread(file, bytes, MAX_ARRAY_BYTES) : 0;
    bool is_read = size > 0 && parse_array(bytes, (size_t)size, levels);

    if (!is_read)
        cli_error("%s: it has no array %s of bytes by window, channel and band", songs->path, name);
    if (file)
        zip_fclose(file);
    free(bytes);
    return is_read;
}
