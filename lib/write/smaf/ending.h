/* The sound that goes on after a song's last event, where a SMAF file stops dead. */
#pragma once

#include "model/document.h"

struct ending {
    uint32_t loud_ms;    /* after the stop point, until it is no longer plain to hear */
    uint32_t audible_ms; /* until it has died away; at most 3 s */
};

/* Plays the end of a finished document. A stop point among the notes has none. 0 or -ENOMEM. */
int ending_measure(struct ending *ending, const struct smaf_document *document);
