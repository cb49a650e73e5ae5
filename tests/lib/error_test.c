#include <string.h>

#include "lib/base/error.h"
#include "lib/base/utf8.h"
#include "tests/support/suite.h"

START_TEST(context_goes_in_front_and_keeps_the_code)
{
    struct error error;
    ck_assert(!error_set(&error, ERROR_TOO_LARGE, "over %d", 5));
    ck_assert(!error_prefix(&error, "%s:%d: ", "fleet.csv", 3));
    ck_assert_str_eq(error.message, "fleet.csv:3: over 5");
    ck_assert_str_eq(error_code_name(error.code), "too_large");
}
END_TEST

START_TEST(quoted_input_cannot_break_the_line_or_drive_the_terminal)
{
    struct error error;
    error_set(&error, ERROR_BAD_FILE, "'%s'", "Søby\n\x1b[2J\xff");
    ck_assert_str_eq(error.message, "'Søby??[2J?'");
}
END_TEST

START_TEST(a_message_cut_inside_a_character_is_still_utf8)
{
    char text[2 * ERROR_MESSAGE_SIZE + 1] = "";
    for (size_t i = 0; i < ERROR_MESSAGE_SIZE; i++)
        memcpy(text + 2 * i, "ø", 3);
    struct error error;
    error_set(&error, ERROR_BAD_FILE, "%s", text);
    ck_assert_uint_eq(strlen(error.message), ERROR_MESSAGE_SIZE - 1);
    ck_assert(utf8_is_valid(error.message, strlen(error.message)));
}
END_TEST

static const struct {
    const char *text;
    bool valid;
    bool printable;
} texts[] = {
    {"aø船🚢", true, true},
    {"\xf4\x8f\xbf\xbf", true, true},
    {"a\tb", true, false},
    {"\xc2\x9b", true, false},
    {"\xc0\xaf", false, false},         /* Overlong. */
    {"\xe0\x9f\xbf", false, false},     /* Overlong. */
    {"\xed\xa0\x80", false, false},     /* A surrogate. */
    {"\xf4\x90\x80\x80", false, false}, /* Past the last character. */
    {"\xe8\x88", false, false},
    {"\x80", false, false},
};

START_TEST(only_strict_utf8_is_text)
{
    const char *text = texts[_i].text;
    ck_assert(utf8_is_valid(text, strlen(text)) == texts[_i].valid);
    ck_assert(utf8_is_printable(text, strlen(text)) == texts[_i].printable);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = SUITE_OF("error", context_goes_in_front_and_keeps_the_code,
                            quoted_input_cannot_break_the_line_or_drive_the_terminal,
                            a_message_cut_inside_a_character_is_still_utf8);
    SUITE_ADD_ROWS(suite, only_strict_utf8_is_text, texts);
    return suite;
}
