#include "daemon/midi/echo.h"

#include "daemon/base/log.h"

static void begin(struct echo *echo, const struct playback *playback)
{
    if (smaf_echo_new(&echo->writer, playback->document, echo->flags, outlet_send, &echo->outlet) ==
        0)
        echo->playback = playback;
    else
        log_warning("cannot send a file to the MIDI port: out of memory");
}

void echo_heard(struct echo *echo, const struct playback *playback, const struct notice *notice)
{
    if (notice->type == NOTICE_STARTED && echo->has_listener && !echo->playback)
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

void echo_stop(struct echo *echo)
{
    if (echo->writer)
        smaf_echo_silence(echo->writer);
    smaf_echo_free(echo->writer);
    echo->writer = NULL;
    echo->playback = NULL;
}
