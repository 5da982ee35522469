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

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_failed_allocation_is_reported_and_leaks_nothing),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
