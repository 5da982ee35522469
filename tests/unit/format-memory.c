/* Linked with --wrap, so that each of the reader's allocations can be made to fail in turn. */
#include <errno.h>

#include "tests/support/files.h"
#include "tests/support/unit.h"

void *__real_calloc(size_t count, size_t size);
void *__wrap_calloc(size_t count, size_t size);
void *__real_reallocarray(void *items, size_t count, size_t size);
void *__wrap_reallocarray(void *items, size_t count, size_t size);

static long until_failure = -1;

void *__wrap_calloc(size_t count, size_t size)
{
    return until_failure-- == 0 ? NULL : __real_calloc(count, size);
}

void *__wrap_reallocarray(void *items, size_t count, size_t size)
{
    return until_failure-- == 0 ? NULL : __real_reallocarray(items, count, size);
}

TEST(every_failed_allocation_is_reported_and_leaks_nothing)
{
    struct bytes file = container_of(
        JOIN(CHUNK("CNTI", BYTES(0, 0x32, 0, 0, 0), TEXT("ST:\x92\x85,")),
             CHUNK("MTR\5", BYTES(2, 1, 2, 2), bytes_repeat(BYTES(0), 16),
                   CHUNK("MspI", TEXT("Pa:\0\0\0\0\0\0\0\5,SL:aa,")),
                   CHUNK("Mtsu", BYTES(0xF0, 10, 0x43, 0x79, 6, 0x7F, 3, 0, 3, 0, 1, 0xF7)),
                   CHUNK("Mtsq", BYTES(1, 0x90, 60, 100, 1)),
                   CHUNK("Mtsp", CHUNK("Mwa\1", BYTES(0x20, 0x1F, 0x40, 0))))));
    long failures = 0;
    for (;; failures++) {
        struct smaf_document *document;
        struct smaf_error error;
        until_failure = failures;
        int result = smaf_document_load(&document, file.data, file.size, &error);
        bool has_failed = until_failure < 0;
        until_failure = -1;
        smaf_document_free(document);
        assert_int_equal(result, has_failed ? -ENOMEM : 0);
        if (!has_failed)
            break;
        assert_string_equal(error.message, "out of memory");
    }
    assert_true(failures >= 12);
}

struct allowance {
    size_t granted, limit;
};

static bool reserve(void *context, size_t size)
{
    struct allowance *budget = context;
    if (budget->granted + size > budget->limit)
        return false;
    budget->granted += size;
    return true;
}

static int load_within(struct smaf_document **document, struct bytes file, struct allowance *budget)
{
    struct smaf_load_options options = {sizeof(options), .reserve = reserve, .context = budget};
    return smaf_document_load_with(document, file.data, file.size, &options, NULL);
}

TEST(a_load_asks_for_all_that_it_keeps_and_stops_when_it_is_refused)
{
    struct bytes files[] = {
        container_of(JOIN(CHUNK("CNTI", BYTES(0, 0x32, 0, 0, 0)),
                          CHUNK("MTR\5", BYTES(2, 0, 2, 2), bytes_repeat(BYTES(0), 16),
                                CHUNK("Mtsq", bytes_repeat(BYTES(1, 0x90, 60, 100, 1), 5000)),
                                CHUNK("Mtsp", CHUNK("Mwa\1", BYTES(0x20, 0x1F, 0x40),
                                                    bytes_repeat(BYTES(0), 50000)))))),
        JOIN(CHUNK("MThd", BYTES(0, 0, 0, 1, 0, 96)),
             CHUNK("MTrk", bytes_repeat(BYTES(1, 0x90, 60, 100, 1, 0x80, 60, 0), 5000))),
    };
    for (size_t i = 0; i < ARRAY_SIZE(files); i++) {
        struct smaf_document *document;
        struct allowance ample = {.limit = SIZE_MAX};
        assert_int_equal(load_within(&document, files[i], &ample), 0);
        assert_in_range(smaf_document_get(document, SMAF_DOCUMENT_MEMORY_BYTES),
                        10000 * sizeof(struct event), ample.granted);
        smaf_document_free(document);
        for (size_t limit = 0; limit < ample.granted; limit += 30000) {
            assert_int_equal(load_within(&document, files[i], &(struct allowance){0, limit}),
                             -ENOBUFS);
            assert_null(document);
        }
    }
}

TEST(options_that_this_version_cannot_obey_are_refused)
{
    struct {
        struct smaf_load_options known;
        long later;
    } options = {{.size = sizeof(options)}, 1};
    struct smaf_document *document;
    assert_int_equal(smaf_document_load_with(&document, "x", 1, &options.known, NULL), -EINVAL);
    options.later = 0;
    assert_int_equal(smaf_document_load_with(&document, "x", 1, &options.known, NULL), -EBADMSG);
    options.known.encoding = "no such thing";
    assert_int_equal(smaf_document_load_with(&document, "x", 1, &options.known, NULL), -EINVAL);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_failed_allocation_is_reported_and_leaks_nothing),
        cmocka_unit_test(a_load_asks_for_all_that_it_keeps_and_stops_when_it_is_refused),
        cmocka_unit_test(options_that_this_version_cannot_obey_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
