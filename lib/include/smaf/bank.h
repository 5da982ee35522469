/*
 * Voice banks: the sounds for programs that a file does not define itself. A patch is the settings
 * of one sound; Yamaha's documents call it a voice.
 */
#pragma once

#include <stddef.h>
#include <stdint.h>

#include <smaf/base.h>

struct smaf_bank;

/* Makes a bank of the built-in voices. Players may share it once nothing more is loaded into it. */
SMAF_API int smaf_bank_new(struct smaf_bank **bank);

/*
 * Lays a file's patches and waves over the bank. It may be voices as text (.ini), one of Yamaha's
 * banks (.vm3, .vm5, .vma), exclusives (.syx), or a SMAF or MIDI file. A failure leaves the bank
 * unchanged: -EBADMSG, -ENODATA (the file defines no patch), -EFBIG or -ENOMEM.
 */
SMAF_API int smaf_bank_load(struct smaf_bank *bank, const void *data, size_t size,
                            struct smaf_error *error);

/* NULL is allowed. */
SMAF_API void smaf_bank_free(struct smaf_bank *bank);

/* The rest is real-time safe. */

/* Something that the last load left out, or NULL when `index` is past the last. */
SMAF_API const char *smaf_bank_warning(const struct smaf_bank *bank, size_t index);

/* The bank select and program change that choose a patch. */
struct smaf_patch_address {
    uint8_t bank_msb; /* SMAF_BANK_MELODIC or SMAF_BANK_DRUMS */
    uint8_t bank_lsb;
    uint8_t program; /* for a drum, its kit */
    uint8_t note;    /* for a drum, its key; else 0 */
};

#define SMAF_BANK_MELODIC 124
#define SMAF_BANK_DRUMS 125

/*
 * Lists the patches that were loaded into a bank, or with a NULL bank the built-in ones, in order
 * of address. Returns the name, which may be empty, or NULL when `index` is past the last.
 * `address` may be NULL. The first 128 built-in patches are the General MIDI programs.
 */
SMAF_API const char *smaf_bank_patch(const struct smaf_bank *bank, size_t index,
                                     struct smaf_patch_address *address);

/*
 * A parameter of that patch. `op` is the operator, from 1, or 0 for a parameter of the whole patch.
 * Fails with -ENOENT if the patch has no such parameter or operator.
 */
SMAF_API int smaf_bank_get_parameter(const struct smaf_bank *bank, size_t index, unsigned op,
                                     const char *name);

/* What a parameter belongs to. */
#define SMAF_PARAMETER_FM 0x1u       /* FM patches */
#define SMAF_PARAMETER_PCM 0x2u      /* patches that play a sample; they have one operator */
#define SMAF_PARAMETER_OPERATOR 0x4u /* each operator has a value of its own */
#define SMAF_PARAMETER_DRUM 0x8u     /* it acts only in a drum kit */
#define SMAF_PARAMETER_FILTER 0x10u  /* only patches with the MA-5's filter have it */
#define SMAF_PARAMETER_BUILTIN 0x20u /* for the built-in bank: no Yamaha format holds it */

/* Describes a parameter. Later versions add members at the end. */
struct smaf_parameter {
    const char *name;  /* Yamaha's, such as "AR" */
    const char *label; /* such as "Attack rate" */
    unsigned flags;
    unsigned most;                  /* its values are from 0 to this */
    unsigned initial;               /* in a patch that does not say */
    const char *const *value_names; /* one for each value, or NULL */
};

/* Lists the parameters: NULL when `index` is past the last. */
SMAF_API const struct smaf_parameter *smaf_parameter_at(size_t index);
