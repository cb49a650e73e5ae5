/* Every NAME_test.c defines this one function; main.c runs it. */
#ifndef EVORON_TESTS_SUPPORT_SUITE_H
#define EVORON_TESTS_SUPPORT_SUITE_H

#include <check.h>

Suite *test_suite(void);

/* The usual body of test_suite(): `return SUITE_OF("graph", first_test, second_test);` */
#define SUITE_OF(name, ...) suite_of(name, (const TTest *const[]){__VA_ARGS__, NULL})
Suite *suite_of(const char *name, const TTest *const *tests);

/* Adds a test that runs once for each row of a table, with the row's index in `_i`. */
#define SUITE_ADD_ROWS(suite, test, table) \
    suite_add_loop(suite, test, (int)(sizeof(table) / sizeof((table)[0])))
void suite_add_loop(Suite *suite, const TTest *test, int count);

/* Ends the test. Check knows only passes and failures, so main.c tells a skip by its message. */
#define skip_test(...) ck_abort_msg(SUITE_SKIP_MARK __VA_ARGS__)
#define SUITE_SKIP_MARK "skipped: "

#define assert_contains(text, part) \
    ck_assert_msg(suite_text_contains(text, part), "\"%s\" is not in \"%s\"", part, text)
int suite_text_contains(const char *text, const char *part);

#endif
