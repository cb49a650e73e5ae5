/* Runs one suite. CK_RUN_CASE=name picks a test, and CK_FORK=no suits a debugger. */
#include <stdlib.h>

#include "tests/support/scratch.h"
#include "tests/support/suite.h"

int main(void)
{
    scratch_create();
    SRunner *runner = srunner_create(test_suite());
    srunner_run_all(runner, CK_ENV);
    int failed = srunner_ntests_failed(runner);
    int run = srunner_ntests_run(runner);
    srunner_free(runner);
    scratch_remove();
    return run > 0 && failed == 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}
