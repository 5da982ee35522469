#include "base/buffer.h"
#include "base/reader.h"
#include "tests/support/files.h"
#include "tests/support/unit.h"

TEST(numbers_are_read_as_they_were_written)
{
    static const uint32_t varints[] = {0, 0x7F, 0x80, 0x3FFF, 0x4000, 0x200000, 0xFFFFFFF};
    struct buffer buffer = {0};
    buffer_u16(&buffer, 0x0102);
    buffer_u32(&buffer, 0xF3040506);
    for (size_t i = 0; i < ARRAY_SIZE(varints); i++)
        buffer_varint(&buffer, varints[i]);
    assert_memory_equal(buffer.data, "\x01\x02\xF3\x04\x05\x06\x00\x7F\x81\x00\xFF\x7F", 12);

    struct reader reader = reader_of(buffer.data, buffer.size);
    assert_int_equal(reader_u16(&reader), 0x0102);
    assert_int_equal(reader_u32(&reader), 0xF3040506);
    for (size_t i = 0; i < ARRAY_SIZE(varints); i++)
        assert_int_equal(reader_varint(&reader), varints[i]);
    assert_false(reader.failed);
    assert_int_equal(reader_left(&reader), 0);
    buffer_free(&buffer);
}

TEST(a_reader_stays_at_its_first_failure)
{
    struct reader reader = reader_of("abcd", 4);
    reader_u8(&reader);
    assert_int_equal(reader_u32(&reader), 0);
    assert_int_equal(reader_u8(&reader), 0);
    assert_true(reader.failed);
    assert_int_equal(reader_offset(&reader), 1);
}

TEST(a_part_cannot_read_past_its_end_and_keeps_the_offsets_of_the_whole)
{
    struct reader whole = reader_of("abcdef", 6);
    reader_u16(&whole);
    struct reader part = reader_take(&whole, 3);
    assert_int_equal(reader_offset(&part), 2);
    reader_u32(&part);
    assert_true(part.failed);
    assert_int_equal(reader_u8(&whole), 'f');
}

TEST(a_variable_number_of_five_bytes_is_a_failure)
{
    struct reader reader = reader_of("\x81\x81\x81\x81\x01", 5);
    reader_varint(&reader);
    assert_true(reader.failed);
}

TEST(a_buffer_that_failed_takes_nothing_more)
{
    struct buffer buffer = {0};
    buffer_u8(&buffer, 1);
    assert_null(buffer_extend(&buffer, SIZE_MAX));
    buffer_u8(&buffer, 2);
    assert_true(buffer.failed);
    assert_int_equal(buffer.size, 1);
    buffer_free(&buffer);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(numbers_are_read_as_they_were_written),
        cmocka_unit_test(a_reader_stays_at_its_first_failure),
        cmocka_unit_test(a_part_cannot_read_past_its_end_and_keeps_the_offsets_of_the_whole),
        cmocka_unit_test(a_variable_number_of_five_bytes_is_a_failure),
        cmocka_unit_test(a_buffer_that_failed_takes_nothing_more),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
