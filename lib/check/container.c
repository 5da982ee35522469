/* The rules for a file's chunks, its content type and its tracks' headers. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "base/limits.h"
#include "check/check.h"
#include "check/tracks.h"
#include "read/charset.h"
#include "read/smaf/container.h"

#define FIRST_TYPE_WITH_CHIP 0x30 /* from here on, the low four bits name the chip */
#define LAST_MA3_TYPE 0x5F

/* The tracks that a file has, by the chips that their numbers are for. */
struct track_survey {
    struct smaf_document *scratch; /* takes the reader's warnings, which the check has already */
    struct chunk ma1, ma2[MA2_TRACKS], later;
    size_t ma2_count;
    bool has_ma3, has_other_number;
    uint32_t names[LIMIT_CHUNKS];
};

static int compare_names(const void *left, const void *right)
{
    return memcmp(left, right, sizeof(uint32_t));
}

static void check_unique(struct smaf_check *check, uint32_t *names, size_t count)
{
    qsort(names, count, sizeof(*names), compare_names);
    for (size_t i = 1; i < count; i++) {
        if (names[i] == names[i - 1]) {
            remarks_add(&check->faults, "structure: two chunks have the name %s" BY_SMAF("3.3"),
                        chunk_name_words((const uint8_t *)&names[i]).text);
            return;
        }
    }
}

static void note_track(struct track_survey *survey, const struct chunk *chunk)
{
    unsigned number = chunk->name[3];
    bool is_audio = chunk_is(chunk, "ATR");

    if (!is_audio && number == 0) {
        survey->ma1 = *chunk;
    } else if (number <= (is_audio ? 0 : MA2_SCORES)) {
        if (survey->ma2_count < MA2_TRACKS)
            survey->ma2[survey->ma2_count++] = *chunk;
    } else if (is_audio) {
        survey->has_other_number = true;
    } else if (!survey->has_ma3) {
        survey->later = *chunk;
        survey->has_ma3 = number == MA3_TRACK;
    }
}

static void survey_chunks(struct smaf_check *check, struct track_survey *survey, struct reader file)
{
    struct chunk_list list = {container_take_body(survey->scratch, file), container_chunk_names,
                              survey->scratch};
    size_t count = 0;

    for (struct chunk chunk; count < LIMIT_CHUNKS && chunk_next(&list, &chunk); count++) {
        memcpy(&survey->names[count], chunk.name, sizeof(chunk.name));
        if (chunk_is(&chunk, "MTR") || chunk_is(&chunk, "ATR"))
            note_track(survey, &chunk);
    }
    check_unique(check, survey->names, count);
}

static void check_code_type(struct smaf_check *check, uint8_t code_type, bool is_for_ma2)
{
    bool is_reserved = (code_type > CODE_TCVN && code_type < CODE_UCS_2) ||
                       (code_type > CODE_UTF_32 && code_type != CODE_BINARY);

    if (is_reserved)
        remarks_add(&check->faults, "structure: code type %02X is reserved" BY_SMAF("4.2.3"),
                    code_type);
    else if (is_for_ma2 && code_type > CODE_EUC_KR && code_type != CODE_UTF_8 &&
             code_type != CODE_BINARY)
        remarks_add(
            &check->faults,
            "structure: code type %02X is not Shift-JIS, Latin-1, EUC-KR or UTF-8" BY_MA2("4.3"),
            code_type);
}

static void check_for_ma2(struct smaf_check *check, struct track_survey *survey, uint8_t type)
{
    bool has_tracks = survey->ma2_count > 0 || survey->ma1.offset;
    struct track_parts later;

    if (survey->later.offset && track_open(survey->scratch, &survey->later, &later) &&
        later.format != FORMAT_HANDY_PHONE)
        remarks_add(has_tracks ? &check->advice : &check->faults,
                    "%scontent type %02X makes a handset pass over an MA-3 track" BY_MA2("2"),
                    has_tracks ? "" : "structure: ", type);
    else if (!has_tracks && (survey->later.offset || survey->has_other_number))
        remarks_add(&check->faults,
                    "structure: a handset looks for scores 0 to 4 or audio track 0, "
                    "and the tracks have other numbers" BY_MA2("2 and 5"));
    if (survey->ma2_count > 0)
        check_handy_tracks(check, survey->scratch, survey->ma2, survey->ma2_count);
    else if (survey->ma1.offset)
        check_handy_tracks(check, survey->scratch, &survey->ma1, 1);
}

static void check_for_later_chip(struct smaf_check *check, struct track_survey *survey,
                                 uint8_t type)
{
    if (survey->later.offset)
        check_mobile_track(check, survey->scratch, &survey->later);
    else if (survey->ma2_count > 0 || survey->ma1.offset || survey->has_other_number)
        remarks_add(&check->faults,
                    "structure: content type %02X is for the MA-3, whose score is track 5, and the "
                    "file has only other tracks" BY_MA2("2"),
                    type);
}

int check_container(struct smaf_check *check, const struct smaf_document *document,
                    struct reader file)
{
    struct track_survey *survey = calloc(1, sizeof(*survey));
    uint8_t type = document->content_type;
    bool is_phrase = document->chip == CHIP_PHRASE;
    bool is_for_ma2 = !is_phrase && (type < FIRST_TYPE_WITH_CHIP || (type & 15) < 2);

    if (!survey || !(survey->scratch = document_new())) {
        free(survey);
        return -ENOMEM;
    }
    survey_chunks(check, survey, file);
    check_code_type(check, document->code_type, is_for_ma2);
    if (is_for_ma2)
        check_for_ma2(check, survey, type);
    else if (!is_phrase && type > LAST_MA3_TYPE)
        remarks_add(&check->faults, "structure: content type %02X is reserved" BY_SMAF("4.2.2"),
                    type);
    else if (!is_phrase)
        check_for_later_chip(check, survey, type);
    int result = document_error(survey->scratch, NULL) == -ENOMEM ? -ENOMEM : 0;
    smaf_document_free(survey->scratch);
    free(survey);
    return result;
}
