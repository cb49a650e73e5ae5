#include "tests/support/suite.h"

#include <string.h>

/* Only there to end a hang: a sanitized build on a busy machine must never reach it. */
enum { TIMEOUT_SECONDS = 300 };

static TCase *add_case(Suite *suite, const char *name)
{
    TCase *test_case = tcase_create(name);
    tcase_set_timeout(test_case, TIMEOUT_SECONDS);
    suite_add_tcase(suite, test_case);
    return test_case;
}

Suite *suite_of(const char *name, const TTest *const *tests)
{
    Suite *suite = suite_create(name);
    for (; *tests; tests++)
        tcase_add_test(add_case(suite, (*tests)->name), *tests);
    return suite;
}

void suite_add_loop(Suite *suite, const TTest *test, int count)
{
    tcase_add_loop_test(add_case(suite, test->name), test, 0, count);
}

int suite_text_contains(const char *text, const char *part)
{
    return text && strstr(text, part);
}
