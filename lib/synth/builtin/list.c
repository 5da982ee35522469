#include "synth/builtin/list.h"

#include <errno.h>

#include "model/parameters.h"
#include "synth/builtin/builtin.h"

const struct patch *bank_list(const struct smaf_bank *bank, size_t index, const char **name)
{
    if (index >= (bank ? bank->patch_count : BUILTIN_PROGRAMS + ARRAY_SIZE(builtin_drums)))
        return NULL;
    if (bank) {
        *name = bank->names[index].text;
        return &bank->patches[index];
    }
    if (index < BUILTIN_PROGRAMS) {
        *name = builtin_program_names[index];
        return &builtin_programs[index];
    }
    *name = builtin_drum_names[index - BUILTIN_PROGRAMS];
    return &builtin_drums[index - BUILTIN_PROGRAMS];
}

const char *smaf_bank_patch(const struct smaf_bank *bank, size_t index,
                            struct smaf_patch_address *address)
{
    const char *name = NULL;
    const struct patch *patch = bank_list(bank, index, &name);

    if (patch && address)
        *address = (struct smaf_patch_address){patch->address.bank_msb, patch->address.bank_lsb,
                                               patch->address.program, patch->address.note};
    return name;
}

int smaf_bank_get_parameter(const struct smaf_bank *bank, size_t index, unsigned op,
                            const char *name)
{
    const char *patch_name;
    const struct patch *patch = bank_list(bank, index, &patch_name);
    const struct smaf_parameter *parameter = parameter_find(name);

    if (!patch || !parameter)
        return -ENOENT;
    unsigned first = parameter->flags & SMAF_PARAMETER_OPERATOR ? 1 : 0;
    if (op < first || op - first >= parameter_count(parameter, patch))
        return -ENOENT;
    return (int)parameter_get(parameter, patch, op - first);
}
