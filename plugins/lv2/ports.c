#include "plugins/lv2/ports.h"

#include <stdbool.h>
#include <string.h>

static bool has_knob(const struct smaf_parameter *parameter, unsigned op)
{
    unsigned flags = parameter->flags & ~SMAF_PARAMETER_PCM;

    /* Only the first and the third operator have feedback. */
    if (strcmp(parameter->name, "FB") == 0 && op % 2 == 0)
        return false;
    return flags == (op ? SMAF_PARAMETER_FM | SMAF_PARAMETER_OPERATOR : SMAF_PARAMETER_FM);
}

void knobs_list(struct knob knobs[KNOBS])
{
    const struct smaf_parameter *parameter;
    size_t count = 0;

    for (unsigned op = 0; op <= OPERATORS; op++) {
        for (size_t i = 0; count < KNOBS && (parameter = smaf_parameter_at(i)); i++) {
            if (has_knob(parameter, op))
                knobs[count++] = (struct knob){parameter, op};
        }
    }
}

unsigned knob_value_in(const struct knob *knob, unsigned program)
{
    int value = smaf_bank_get_parameter(NULL, program, knob->op, knob->parameter->name);

    return value < 0 ? knob->parameter->initial : (unsigned)value;
}
