/*
 * The readers of banks, one a format. Each fills a new bank, and returns 0 or a negative errno with
 * its cause in `error`.
 */
#pragma once

#include "base/reader.h"
#include "model/bank.h"

typedef int bank_reader(struct smaf_bank *bank, struct reader file, struct smaf_error *error);

bank_reader vm3_read, vm5_read, vma_read; /* Yamaha's; `file` starts with the format's magic */
bank_reader exclusives_read_bank;         /* .syx */
bank_reader document_read_bank;           /* a SMAF or MIDI file */
bank_reader text_read_bank;               /* .ini */

#define BANK_FILE_NAME_BYTES 16 /* of a patch's or a wave's name in Yamaha's banks */

/* The words of the text form for each enum wave_format, or NULL. */
extern const char *const wave_format_words[WAVE_SIGNED_8 + 1];
