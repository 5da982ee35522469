#include "daemon/midi/echo.h"

#include "daemon/base/log.h"

static void begin(struct echo *echo, const struct playback *playback)
{
    echo->export = midi_export_new(playback->document, echo->flavour, outlet_send, &echo->outlet);
    if (echo->export)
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

    if (notice->type == NOTICE_EVENT)
        midi_export_event(echo->export, notice->event);
    else if (notice->type == NOTICE_PAUSED || notice->type == NOTICE_SILENCED)
        midi_export_silence(echo->export);
    else if (notice->type == NOTICE_ENDED)
        echo_stop(echo);
}

void echo_stop(struct echo *echo)
{
    if (echo->export)
        midi_export_silence(echo->export);
    midi_export_free(echo->export);
    echo->export = NULL;
    echo->playback = NULL;
}
