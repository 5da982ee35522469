/* The master track as a file stores it. */
#pragma once

#include "model/master.h"
#include "read/smaf/chunk.h"

/* The first bytes of its events. */
#define MASTER_FIRST_CHORD 0x80
#define MASTER_KEY_SIGNATURE 0xB8
#define MASTER_LAST_TIME_SIGNATURE 0xBD
#define MASTER_TEMPO 0xF0
#define MASTER_BAR 0x71
#define MASTER_FIRST_REHEARSAL 0x40

/* Adds the events of an MSTR chunk. Damage in it is only a warning. */
void master_read_track(struct smaf_document *document, const struct chunk *chunk);
