#include "graphics/module.h"

#include <dlfcn.h>
#include <errno.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>

#include "base/error.h"

static const char module_file[] = MODULE_FILE;

/* The dynamic loader's own search serves a program that has the library linked into it. */
static void *open_module(void)
{
    Dl_info self;
    const char *slash = dladdr(module_file, &self) ? strrchr(self.dli_fname, '/') : NULL;
    char path[PATH_MAX];
    void *module = NULL;

    if (slash) {
        snprintf(path, sizeof(path), "%.*s/%s", (int)(slash - self.dli_fname), self.dli_fname,
                 module_file);
        module = dlopen(path, RTLD_NOW | RTLD_NODELETE);
    }
    return module ? module : dlopen(module_file, RTLD_NOW | RTLD_NODELETE);
}

int module_load(module_entry **entry, struct smaf_error *error)
{
    if (!HAVE_GRAPHICS)
        return error_set(error, -ENOTSUP, "this build has no graphics");
    void *module = open_module();
    *entry = module ? (module_entry *)dlsym(module, MODULE_ENTRY) : NULL;
    int result = *entry ? 0 : error_set(error, -ENOTSUP, "cannot load the graphics: %s", dlerror());
    if (module)
        dlclose(module);
    return result;
}

int smaf_graphics_init(struct smaf_error *error)
{
    module_entry *entry;

    return module_load(&entry, error);
}
