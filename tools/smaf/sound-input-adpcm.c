/* WAVE files of Yamaha's ADPCM, as its authoring tools write them. libsndfile has no such codec. */
#include <errno.h>

#include "base/adpcm.h"
#include "base/error.h"
#include "base/riff.h"
#include "tools/smaf/sound-input-decoder.h"

#define FORMAT_YAMAHA_ADPCM 0x0020

/* A byte holds two samples, the low nibble first: in stereo the left and the right. */
static void decode_samples(struct downmix *mix, struct reader data)
{
    struct adpcm states[2] = {ADPCM_START, ADPCM_START};

    while (reader_left(&data) && !mix->is_done) {
        uint8_t byte = reader_u8(&data);
        float samples[2];
        samples[0] = (float)adpcm_decode(&states[0], byte & 15) / 32768;
        samples[1] = (float)adpcm_decode(&states[mix->channels - 1], byte >> 4) / 32768;
        downmix_add(mix, samples, 2 / mix->channels);
    }
}

bool decode_yamaha_wave(struct downmix *mix, struct reader file)
{
    if (!riff_open(&file, "WAVE"))
        return false;
    struct reader format = riff_find(file, "fmt ", NULL), data = riff_find(file, "data", NULL);
    if (riff_u16(&format) != FORMAT_YAMAHA_ADPCM)
        return false;
    unsigned channels = riff_u16(&format), rate_hz = riff_u32(&format);
    if (channels < 1 || channels > 2 || rate_hz == 0 || data.failed) {
        mix->result = error_set(mix->error, -EBADMSG,
                                "a WAVE file of Yamaha ADPCM needs a rate, one or two channels, "
                                "and a data chunk");
        return true;
    }
    downmix_offer_tag(mix, &mix->sound->title, riff_info(file, "INAM"));
    downmix_offer_tag(mix, &mix->sound->artist, riff_info(file, "IART"));
    downmix_offer_tag(mix, &mix->sound->copyright, riff_info(file, "ICOP"));
    downmix_begin(mix, rate_hz, channels, NULL);
    decode_samples(mix, data);
    if (wave_data_is_cut_short(data))
        downmix_warn_cut_short(mix);
    return true;
}
