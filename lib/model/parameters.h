/* A patch's members by name, for the text form of a bank and for editors. All is real-time safe. */
#pragma once

#include <smaf/bank.h>

#include "model/patch.h"

#define PARAMETERS_MAX 64 /* at least as many as smaf_parameter_at lists */

/* In upper or lower case. NULL if there is none of that name. */
const struct smaf_parameter *parameter_find(const char *name);

/* Its place in smaf_parameter_at's list. */
size_t parameter_index(const struct smaf_parameter *parameter);

/* How many values a patch has for it: 0 if it does not apply, else 1 or one for each operator. */
unsigned parameter_count(const struct smaf_parameter *parameter, const struct patch *patch);

/* `op` counts from 0, and is 0 for a parameter of the whole patch. The value must be in range. */
unsigned parameter_get(const struct smaf_parameter *parameter, const struct patch *patch,
                       unsigned op);
void parameter_set(const struct smaf_parameter *parameter, struct patch *patch, unsigned op,
                   unsigned value);
