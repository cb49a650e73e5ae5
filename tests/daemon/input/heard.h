/* A reporter that remembers what it was told. */
#ifndef EVORON_TESTS_DAEMON_INPUT_HEARD_H
#define EVORON_TESTS_DAEMON_INPUT_HEARD_H

#include <stdint.h>

#include "daemon/common/values/reporter.h"

struct heard {
    struct reporter reporter;
    char warnings[4096]; /* one a line */
    uint64_t bytes, total;
};

/* Forgets everything, and returns the reporter to pass. */
const struct reporter *heard_listen(struct heard *heard);

/* Fails the test unless there was a warning that holds `part` or, if that is NULL, none at all. */
void heard_assert(const struct heard *heard, const char *part);

#endif
