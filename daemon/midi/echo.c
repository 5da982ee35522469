#include "daemon/midi/echo.h"

#include "daemon/base/log.h"

/* The way to one listener alone. */
struct private_line {
    struct outlet *outlet;
    snd_seq_addr_t listener;
};

static void send_to_all(void *outlet, const uint8_t *message, size_t size)
{
    outlet_send(outlet, (snd_seq_addr_t){SND_SEQ_ADDRESS_SUBSCRIBERS, SND_SEQ_ADDRESS_UNKNOWN},
                message, size);
}

static void send_to_one(void *context, const uint8_t *message, size_t size)
{
    const struct private_line *line = context;

    outlet_send(line->outlet, line->listener, message, size);
}

static bool succeeds(int result)
{
    if (result < 0)
        log_warning("cannot send a file to the MIDI port: out of memory");
    return result == 0;
}

static bool begin(struct echo *echo, const struct playback *playback)
{
    if (succeeds(smaf_echo_new(&echo->writer, playback->document, echo->flags, send_to_all,
                               &echo->outlet)))
        echo->playback = playback;
    return echo->writer;
}

void echo_heard(struct echo *echo, const struct playback *playback, const struct notice *notice)
{
    if (notice->type == NOTICE_STARTED && echo->listeners.count > 0 && !echo->playback)
        begin(echo, playback);
    if (playback != echo->playback)
        return;

    if (notice->type == NOTICE_EVENT || notice->type == NOTICE_SILENCED)
        smaf_echo_event(echo->writer, &notice->event);
    else if (notice->type == NOTICE_PAUSED)
        smaf_echo_silence(echo->writer);
    else if (notice->type == NOTICE_ENDED)
        echo_stop(echo);
}

static void catch_up(struct smaf_echo *writer, const struct playback *playback)
{
    succeeds(smaf_echo_catch_up(writer, playhead_position_ms(&playback->playhead, clock_now_ns())));
}

/* The others must not be reset, so it has a writer of its own for this. */
static void welcome(struct echo *echo, snd_seq_addr_t listener)
{
    struct private_line line = {&echo->outlet, listener};
    struct smaf_echo *writer;

    if (succeeds(smaf_echo_new(&writer, echo->playback->document, echo->flags, send_to_one, &line)))
        catch_up(writer, echo->playback);
    smaf_echo_free(writer);
}

/* The oldest that sounds, else the oldest that is paused, else NULL. */
static const struct playback *playback_under_way(const struct playback *playbacks)
{
    const struct playback *found = NULL;

    for (const struct playback *each = playbacks; each; each = each->next) {
        if (each->playhead.at_ns && !playback_is_ending(each) &&
            (!found || (found->at_rest && !each->at_rest)))
            found = each;
    }
    return found;
}

void echo_update_listeners(struct echo *echo, const struct playback *playbacks)
{
    struct listeners before = echo->listeners;
    const struct playback *playback = playback_under_way(playbacks);

    port_find_listeners(echo->outlet.seq, &echo->listeners);
    if (echo->listeners.count == 0) {
        echo_stop(echo);
    } else if (echo->playback) {
        for (size_t i = 0; i < echo->listeners.count; i++) {
            if (!listeners_include(&before, echo->listeners.addresses[i]))
                welcome(echo, echo->listeners.addresses[i]);
        }
    } else if (before.count == 0 && playback && begin(echo, playback)) {
        catch_up(echo->writer, playback);
    }
}

void echo_stop(struct echo *echo)
{
    if (echo->writer)
        smaf_echo_silence(echo->writer);
    smaf_echo_free(echo->writer);
    echo->writer = NULL;
    echo->playback = NULL;
}
