/* For the programs around the library that are not Check suites. */
#ifndef EVORON_TESTS_LIB_MUST_H
#define EVORON_TESTS_LIB_MUST_H

#include <stdio.h>
#include <stdlib.h>

#include <evoron/status.h>

static inline void must(enum evoron_status status)
{
    if (status != EVORON_OK) {
        fprintf(stderr, "libevoron: %s\n", evoron_status_text(status));
        exit(EXIT_FAILURE);
    }
}

#endif
