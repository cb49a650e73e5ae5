#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#include "daemon/common/input/text/text.h"
#include "tests/daemon/input/heard.h"
#include "tests/support/scratch.h"
#include "tests/support/suite.h"

#define BYTES(text) text, sizeof(text) - 1

enum { MIB = 1 << 20 };

static const struct {
    const char *bytes;
    size_t size;
    const char *text, *warning;
} encodings[] = {
    {BYTES(""), "", NULL},
    {BYTES("a"), "a", NULL},
    {BYTES("iå€\n😀"), "iå€\n😀", NULL},
    {BYTES("\xef\xbb\xbfi\r\nj\rk\n\r\n"), "i\nj\nk\n\n", NULL},
    {BYTES("\xff\xfei\0\xe5\0\r\0\n\0\x3d\xd8\x00\xde"), "iå\n😀", NULL},
    {BYTES("\xfe\xff\0i\0\xe5\x20\xac"), "iå€", NULL},
    {BYTES("i\0\xe5\0\r\0j\0"), "iå\nj", NULL},
    {BYTES("\0i\0\xe5\0\r\0j"), "iå\nj", NULL},
    {BYTES("\xff\xfe\0\0i\0\0\0\xe5\0\0\0"), "iå", NULL},
    {BYTES("\0\0\xfe\xff\0\0\0i\0\0\0\xe5"), "iå", NULL},
    {BYTES("\ufefb\ufeff\uff3f"), "\ufefb\uff3f", NULL},
    {BYTES("i\n\xe5\x80 \xe5"), "i\nå€ å", "file:2: this is not UTF-8"},
    {BYTES("å and \xe5!"), "å and å!", "Windows-1252"},
};

START_TEST(decodes_a_file)
{
    struct heard heard;
    struct path path = scratch_write_bytes("file", encodings[_i].bytes, encodings[_i].size);
    char *text = text_read_file(path.text, MIB, heard_listen(&heard), &(struct error){0});
    ck_assert_pstr_eq(text, encodings[_i].text);
    heard_assert(&heard, encodings[_i].warning);
    ck_assert(heard.bytes == encodings[_i].size && heard.total == encodings[_i].size);
    free(text);
}
END_TEST

/* Each read of a packet socket gives one packet, so every character and CRLF arrives in pieces. */
START_TEST(decodes_standard_input_a_byte_at_a_time)
{
    int ends[2];
    ck_assert_int_eq(socketpair(AF_UNIX, SOCK_SEQPACKET, 0, ends), 0);
    for (size_t i = 0; i < encodings[_i].size; i++)
        ck_assert_int_eq(write(ends[1], encodings[_i].bytes + i, 1), 1);
    close(ends[1]);
    ck_assert_int_eq(dup2(ends[0], STDIN_FILENO), STDIN_FILENO);
    close(ends[0]);
    char *text = text_read_file("-", MIB, NULL, &(struct error){0});
    ck_assert_pstr_eq(text, encodings[_i].text);
    free(text);
}
END_TEST

static const struct {
    const char *bytes;
    size_t size;
    const char *cause;
} refusals[] = {
    {BYTES("PK\3\4 and so on"), "workbook"},
    {BYTES("\xd0\xcf\x11\xe0 and so on"), "Excel workbook"},
    {BYTES("id,lat,lon\na,1,2\nbb\0,3,4\n"), "file:3: there is a NUL"},
    {BYTES("a\0\0b"), "file:1: there is a NUL"},
    {BYTES("\x1f\x8b\x08 and so on"), "gzip"},
    {BYTES("id,lat,lon\na,1,2\nb\0,3,4\n"), "file:3: there is a NUL"},
    {BYTES("id\n\x81\x81"), "file:2: the encoding is not"},
    {BYTES("\xff\xfei\0\n\0j"), "file:2: the UTF-16 is broken"},
    {BYTES("\xff\xfei\0\x3d\xd8j\0"), "UTF-16 is broken"},
};

START_TEST(refuses_what_is_not_text)
{
    struct error error;
    struct path path = scratch_write_bytes("file", refusals[_i].bytes, refusals[_i].size);
    ck_assert_ptr_null(text_read_file(path.text, MIB, NULL, &error));
    assert_contains(error.message, refusals[_i].cause);
}
END_TEST

START_TEST(names_a_file_that_it_cannot_read)
{
    struct error error;
    ck_assert_ptr_null(text_read_file(scratch_path("absent").text, MIB, NULL, &error));
    assert_contains(error.message, "absent: cannot read it: No such file");
    ck_assert_ptr_null(text_read_file(scratch_path(".").text, MIB, NULL, &error));
    assert_contains(error.message, "directory");
}
END_TEST

START_TEST(gives_lines_up_to_the_limit)
{
    struct path path = scratch_path("file");
    FILE *file = fopen(path.text, "w");
    fprintf(file, "first\r\n\r\n%*s\r\n%*s", TEXT_LINE_MAX, "", TEXT_LINE_MAX + 1, "");
    fclose(file);

    struct error error;
    struct text_line line;
    struct text *text = text_open(path.text, NULL, &error);
    ck_assert(text_next_line(text, &line, &error) == READ_ITEM);
    text_repeat_line(text);
    ck_assert(text_next_line(text, &line, &error) == READ_ITEM && line.number == 1);
    ck_assert_str_eq(line.text, "first");
    ck_assert(text_next_line(text, &line, &error) == READ_ITEM && line.length == 0);
    ck_assert(text_next_line(text, &line, &error) == READ_ITEM && line.length == TEXT_LINE_MAX);
    ck_assert(text_next_line(text, &line, &error) == READ_FAILED);
    assert_contains(error.message, "file:4: the line is longer than the limit of 1 MiB");
    text_close(text);
}
END_TEST

START_TEST(returns_to_a_bookmark_across_blocks)
{
    enum { LINES = 30000 };
    struct path path = scratch_path("file");
    FILE *file = fopen(path.text, "w");
    for (int i = 1; i <= LINES; i++)
        fprintf(file, i == LINES ? "%d" : "%d\r\n", i);
    fclose(file);

    struct error error;
    struct text_line line;
    struct text *text = text_open(path.text, NULL, &error);
    ck_assert(text_next_line(text, &line, &error) == READ_ITEM);
    text_bookmark(text);
    while (text_next_line(text, &line, &error) == READ_ITEM)
        continue;
    text_return_to_bookmark(text);
    uint64_t next = 2;
    while (text_next_line(text, &line, &error) == READ_ITEM && line.number == next &&
           strtoull(line.text, NULL, 10) == next)
        next++;
    ck_assert_uint_eq(next, LINES + 1);
    text_close(text);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = SUITE_OF("text", returns_to_a_bookmark_across_blocks,
                            names_a_file_that_it_cannot_read, gives_lines_up_to_the_limit);
    SUITE_ADD_ROWS(suite, decodes_a_file, encodings);
    SUITE_ADD_ROWS(suite, decodes_standard_input_a_byte_at_a_time, encodings);
    SUITE_ADD_ROWS(suite, refuses_what_is_not_text, refusals);
    return suite;
}
