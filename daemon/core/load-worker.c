#include "daemon/core/load-worker.h"

#include <errno.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

#include <smaf/check.h>

#include "base/error.h"
#include "base/limits.h"
#include "base/macros.h"
#include "daemon/base/log.h"
#include "daemon/config/tones.h"
#include "daemon/core/load-content.h"
#include "daemon/core/turn.h"

#define SMALL_FILE_BYTES (256 * KIB) /* loads at once, whatever its role */
#define LARGE_FILE_NICENESS 10

static int refuse_file(struct load *load, int result, const struct smaf_error *error)
{
    enum refusal_code code = result == -ENOMEM  ? REFUSAL_NO_RESOURCES
                             : result == -EFBIG ? REFUSAL_TOO_LARGE
                                                : REFUSAL_BAD_FILE;
    return refusal_set(&load->refusal, code, "%s", error->message);
}

static bool reserve(void *load, size_t bytes)
{
    return load_claim(load, bytes) == 0;
}

static int parse_content(struct load *load)
{
    const struct smaf_load_options options = {
        .size = sizeof(options), .reserve = reserve, .context = load};
    struct smaf_error error;

    int result = smaf_document_load_with(&load->document, load->content.data, load->content.size,
                                         &options, &error);
    if (result < 0)
        return result == -ENOBUFS ? -1 : refuse_file(load, result, &error);
    /* smafd-display is given the file itself. */
    if (!smaf_document_get(load->document, SMAF_DOCUMENT_HAS_GRAPHICS))
        return 0;
    load->file = file_bytes_new(&load->content);
    return load->file ? 0 : refusal_set(&load->refusal, REFUSAL_NO_RESOURCES, "out of memory");
}

static void drop_document(struct load *load)
{
    smaf_player_free(load->player);
    smaf_document_free(load->document);
    file_bytes_unref(load->file);
    load->player = NULL;
    load->document = NULL;
    load->file = NULL;
}

/* Leaves only what the playback will hold. */
static void drop_content(struct load *load)
{
    size_t kept = load->file ? load->file->size : 0;

    if (load->document)
        kept += (size_t)smaf_document_get(load->document, SMAF_DOCUMENT_MEMORY_BYTES);
    buffer_free(&load->content);
    if (load->claim)
        claim_shrink_to(load->claim, kept);
}

static int read_and_parse(struct load *load)
{
    int result = load_read_descriptor(load) < 0 ? -1 : parse_content(load);
    drop_content(load);
    return result;
}

/* A large file that is no ringtone or alarm waits its turn, and leaves the processor to others. */
static int make_document(struct load *load)
{
    struct turn turn = {.user = load->user, .role = (enum role)load->options.role};

    /* Only reading tells the size of a pipe. */
    if (load_known_size(load) == 0 && load_read_descriptor(load) < 0)
        return -1;
    if (role_is_urgent(turn.role) || load_known_size(load) <= SMALL_FILE_BYTES)
        return read_and_parse(load);

    setpriority(PRIO_PROCESS, (id_t)gettid(), LARGE_FILE_NICENESS);
    turn_wait(&turn);
    int result = load->interrupted ? refusal_set(&load->refusal, REFUSAL_TIMEOUT,
                                                 "the user's other large files took too long")
                                   : read_and_parse(load);
    turn_end(&turn);
    return result;
}

static int choose_phrase(struct load *load)
{
    const struct smaf_document *document = load->document;
    uint32_t start_ms = (uint32_t)smaf_document_get(document, SMAF_DOCUMENT_START_MS), stop_ms;
    const char *name;

    for (size_t i = 0; (name = smaf_document_phrase(document, i, NULL, &stop_ms)); i++) {
        if (strcasecmp(name, load->options.phrase) == 0) {
            load->end_ms = MAX(stop_ms, start_ms) - start_ms;
            return smaf_player_set_phrase(load->player, name);
        }
    }
    return refusal_set(&load->refusal, REFUSAL_NO_SUCH_PHRASE, "the file has no phrase \"%s\"",
                       load->options.phrase);
}

static int make_player(struct load *load)
{
    const struct play_options *options = &load->options;

    if (smaf_player_new(&load->player, load->document, load->config->bank) < 0)
        return refusal_set(&load->refusal, REFUSAL_NO_RESOURCES, "out of memory");
    smaf_player_set_loops(load->player, (unsigned)options->loops, (uint32_t)options->gap_ms);
    smaf_player_set_pan(load->player, (float)options->pan / 100);

    smaf_player_set_all_tracks(load->player, true);
    load->end_ms = (uint32_t)smaf_document_get(load->document, SMAF_DOCUMENT_DURATION_MS);
    if (options->phrase[0] && choose_phrase(load) < 0)
        return -1;
    if (options->start_ms && smaf_player_seek(load->player, (uint32_t)options->start_ms) < 0)
        return refusal_set(&load->refusal, REFUSAL_BAD_VALUE,
                           "the start, %d ms, is past the end, %u ms", options->start_ms,
                           load->end_ms);
    return 0;
}

static int make_tone_document(struct load *load)
{
    const struct bundled_tone *bundled =
        bundled_tone_for(load->tone->name, (enum role)load->options.role);
    struct smaf_error error;
    int result;

    /* The bundled sounds are outside the budget, so they ring when it is used up. */
    if (!load->tone->file || load->fell_back) {
        result = smaf_document_load(&load->document, bundled->data, bundled->size, &error);
        return result < 0 ? refuse_file(load, result, &error) : 0;
    }
    load->fd = tone_open_file(load->tone->file, &error);
    if (load->fd < 0)
        return refuse_file(load, load->fd, &error);
    if (make_document(load) < 0)
        return -1;
    result = smaf_check_audible(load->document, &error);
    return result < 0 ? refuse_file(load, result, &error) : 0;
}

/* Says why the tone does not play as it is set, and forgets the refusal and the starting point. */
static void make_do(struct load *load, const char *remedy)
{
    const struct tone_config *tone = load->tone;
    const struct log_field fields[] = {
        {"SMAFD_EVENT", "fallback"}, {"SMAFD_TONE", tone->name}, {0}};

    log_write(LOG_WARNING, fields, "tone \"%s\": %s: %s; %s", tone->name,
              tone->file ? tone->file : "the bundled sound", load->refusal.error.message, remedy);
    load->refusal.code = REFUSAL_NONE;
    load->options.start_ms = 0;
    load->options.phrase[0] = '\0';
}

/* A tone must ring: from its head if it lacks the starting point, or else with a bundled sound. */
static void load_tone(struct load *load)
{
    struct smaf_error remedy;
    int result = make_tone_document(load);

    if (result < 0 && load->tone->file) {
        error_set(&remedy, 0, "the bundled \"%s\" plays in its place",
                  bundled_tone_for(load->tone->name, (enum role)load->options.role)->name);
        make_do(load, remedy.message);
        drop_document(load);
        drop_content(load);
        load->fell_back = true;
        result = make_tone_document(load);
    }
    if (result < 0 || make_player(load) == 0 || (load->start_is_clients && !load->tone->file))
        return;
    error_set(&load->warning, 0, "%s; it plays from its head", load->refusal.error.message);
    make_do(load, "it plays from its head");
    smaf_player_free(load->player);
    make_player(load);
}

void load_run(struct job *job)
{
    struct load *load = (struct load *)job;

    if (load->tone) {
        load_tone(load);
    } else if (make_document(load) == 0) {
        if (smaf_check_audible(load->document, &load->warning) != -ENOTSUP)
            load->warning.message[0] = '\0';
        make_player(load);
    }
}

void load_clear(struct load *load)
{
    drop_document(load);
    buffer_free(&load->content);
    claim_free(load->claim);
}

int load_try_tone(struct config *config, const struct tone_config *tone, struct smaf_error *error)
{
    struct budget budget = BUDGET_INIT;
    struct load load = {
        .config = config, .budget = &budget, .options = tone->options, .tone = tone};

    budget_set_limit(&budget, (size_t)config->memory_budget_mib * MIB);
    play_options_fill(&load.options, &play_options_default);
    int result = make_tone_document(&load) < 0 ? -1 : make_player(&load);
    *error = load.refusal.error;
    load_clear(&load);
    return result;
}
