/* Runs one suite. CK_RUN_CASE=name picks a test, and CK_FORK=no suits a debugger. */
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "tests/support/scratch.h"
#include "tests/support/suite.h"

struct outcome_counts {
    int passed, skipped, failed;
};

static bool was_skipped(TestResult *result)
{
    return tr_rtype(result) == CK_FAILURE &&
           strncmp(tr_msg(result), SUITE_SKIP_MARK, strlen(SUITE_SKIP_MARK)) == 0;
}

/* A test of a table runs once for each row, in order. */
static int row_of(TestResult **results, int index)
{
    int first = index;
    while (first > 0 && strcmp(tr_tcname(results[first - 1]), tr_tcname(results[index])) == 0)
        first--;
    return index - first;
}

static struct outcome_counts report_outcomes(SRunner *runner)
{
    struct outcome_counts counts = {0};
    TestResult **results = srunner_results(runner);
    for (int i = 0; i < srunner_ntests_run(runner); i++) {
        TestResult *result = results[i];
        if (tr_rtype(result) == CK_PASS) {
            counts.passed++;
        } else if (was_skipped(result)) {
            counts.skipped++;
            printf("%s: %s\n", tr_tcname(result), tr_msg(result));
        } else {
            counts.failed++;
            printf("%s:%d: FAILED %s, row %d: %s\n", tr_lfile(result), tr_lno(result),
                   tr_tcname(result), row_of(results, i), tr_msg(result));
        }
    }
    free((void *)results);
    return counts;
}

int main(int argc, char **argv)
{
    (void)argc;
    scratch_create();
    SRunner *runner = srunner_create(test_suite());
    srunner_run_all(runner, getenv("CK_VERBOSITY") ? CK_ENV : CK_SILENT);
    struct outcome_counts counts = report_outcomes(runner);
    printf("%s: %d passed, %d skipped, %d failed\n", argv[0], counts.passed, counts.skipped,
           counts.failed);
    srunner_free(runner);
    scratch_remove();
    return counts.passed + counts.skipped > 0 && counts.failed == 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}
