#include <string.h>

#include "proto/tree/message.h"
#include "proto/tree/writer.h"
#include "tests/support/allocation.h"
#include "tests/support/suite.h"

START_TEST(writes_the_bytes_that_the_specification_gives)
{
    static const char expected[] = "\x84\xa1"
                                   "a\x93\xc0\xc3\xff\xa1"
                                   "b\xcb\x3f\xf8\0\0\0\0\0\0\xa1"
                                   "c\xa2hi\xa1"
                                   "d\x80";
    struct writer writer = {0};
    writer_begin_map(&writer, NULL);
    writer_begin_list(&writer, "a");
    writer_text(&writer, NULL, NULL);
    writer_bool(&writer, NULL, true);
    writer_integer(&writer, NULL, -1);
    writer_end(&writer);
    writer_number(&writer, "b", 1.5);
    writer_text(&writer, "c", "hi");
    writer_begin_map(&writer, "d");
    writer_end(&writer);
    writer_end(&writer);

    ck_assert_uint_eq(writer.size, sizeof expected - 1);
    ck_assert_mem_eq(writer.data, expected, writer.size);
    writer_free(&writer);
}
END_TEST

static void write_counted_list(struct writer *writer, size_t count)
{
    writer_begin_map(writer, NULL);
    writer_begin_list(writer, "items");
    for (size_t i = 0; i < count; i++)
        writer_integer(writer, NULL, (int64_t)i);
    writer_end(writer);
    writer_text(writer, "after", "intact");
    writer_end(writer);
}

static const size_t counts_around_header_sizes[] = {0, 15, 16, 65535, 65536};

START_TEST(a_list_grows_its_header)
{
    size_t count = counts_around_header_sizes[_i];
    struct writer writer = {0};
    struct error error;
    write_counted_list(&writer, count);
    struct evoron_message *message = message_decode(writer.data, writer.size, &error);
    writer_free(&writer);

    const struct evoron_value *root = evoron_message_value(message);
    const struct evoron_value *items = evoron_value_get(root, "items");
    ck_assert_uint_eq(evoron_value_count(items), count);
    size_t in_place = 0;
    for (size_t i = 0; i < count; i++)
        in_place += evoron_value_integer(evoron_value_at(items, i)) == (int64_t)i;
    ck_assert_uint_eq(in_place, count);
    ck_assert_str_eq(evoron_value_text(evoron_value_get(root, "after")), "intact");
    evoron_message_destroy(message);
}
END_TEST

START_TEST(a_failed_allocation_sticks)
{
    unsigned passing = 0;
    for (bool failed = true; failed; passing++) {
        struct writer writer = {0};
        struct error error = {0};
        allocation_fail_after(passing);
        write_counted_list(&writer, 5000);
        failed = allocation_restore();
        ck_assert(writer_check(&writer, &error) == !failed);
        ck_assert_int_eq(error.code, failed ? ERROR_NO_MEMORY : ERROR_NONE);
        writer_free(&writer);
    }
    ck_assert_uint_gt(passing, 2);
}
END_TEST

START_TEST(a_snapshot_of_a_failed_writer_fails)
{
    struct writer source = {0}, copy = {0};
    writer_begin_list(&source, NULL);
    allocation_fail_after(0);
    for (int i = 0; i < 1000; i++)
        writer_integer(&source, NULL, i);
    ck_assert(allocation_restore());
    writer_snapshot(&copy, NULL, &source);
    ck_assert(!writer_check(&copy, &(struct error){0}));
    writer_free(&source);
    writer_free(&copy);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite =
        SUITE_OF("writer", a_snapshot_of_a_failed_writer_fails,
                 writes_the_bytes_that_the_specification_gives, a_failed_allocation_sticks);
    SUITE_ADD_ROWS(suite, a_list_grows_its_header, counts_around_header_sizes);
    return suite;
}
