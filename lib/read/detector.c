#include "read/detector.h"

#include "base/macros.h"

#if HAVE_UCHARDET
#include <dlfcn.h>
#include <pthread.h>
#include <string.h>
#include <uchardet.h>

#include "base/text.h"

static struct {
    __typeof__(uchardet_new) *create;
    __typeof__(uchardet_handle_data) *handle_data;
    __typeof__(uchardet_data_end) *data_end;
    __typeof__(uchardet_get_charset) *get_charset;
    __typeof__(uchardet_delete) *destroy;
    bool is_loaded;
} uchardet;

/* C has no cast from a pointer to data to a pointer to a function. */
static bool find(void *library, const char *name, void *function)
{
    void *symbol = dlsym(library, name);

    memcpy(function, &symbol, sizeof(symbol));
    return symbol != NULL;
}

static void load(void)
{
    void *library = dlopen("libuchardet.so.0", RTLD_LAZY | RTLD_NODELETE);

    uchardet.is_loaded = library && find(library, "uchardet_new", &uchardet.create) &&
                         find(library, "uchardet_handle_data", &uchardet.handle_data) &&
                         find(library, "uchardet_data_end", &uchardet.data_end) &&
                         find(library, "uchardet_get_charset", &uchardet.get_charset) &&
                         find(library, "uchardet_delete", &uchardet.destroy);
}

const char *detector_choose(struct reader text, const char *const *names, size_t count)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    const char *chosen = NULL;

    pthread_once(&once, load);
    if (!uchardet.is_loaded)
        return NULL;

    uchardet_t detector = uchardet.create();

    uchardet.handle_data(detector, (const char *)text.at, reader_left(&text));
    uchardet.data_end(detector);
    for (size_t i = 0; i < count; i++)
        if (ascii_is_same(uchardet.get_charset(detector), names[i]))
            chosen = names[i];
    uchardet.destroy(detector);
    return chosen;
}
#else
const char *detector_choose(UNUSED struct reader text, UNUSED const char *const *names,
                            UNUSED size_t count)
{
    return NULL;
}
#endif
