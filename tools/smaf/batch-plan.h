/* Which file of a batch goes where, so that no input and no other output is written over. */
#pragma once

#include <sys/types.h>

#include "tools/smaf/batch.h"

struct planned_file {
    char *output;
    const char *rival; /* NULL, or the earlier input that has this output's usual name */
    bool is_renamed;   /* to keep clear of the rival */
    dev_t device;      /* of the input */
    ino_t inode;
};

struct batch_plan {
    const struct batch *batch;
    struct file_list inputs;
    struct planned_file *files; /* one for each input; NULL if the batch writes nothing */
};

/* Names the outputs of the plan's inputs. False if memory runs out. */
bool batch_plan_outputs(struct batch_plan *plan);

/* Makes the folder for one output. Returns false, after reporting it, if it must not be written. */
bool batch_plan_prepare(const struct batch_plan *plan, size_t index);

void batch_plan_free(struct batch_plan *plan);
