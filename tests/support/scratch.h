/* Files for tests: a scratch folder that goes when the suite ends, and the real data sets. */
#ifndef EVORON_TESTS_SUPPORT_SCRATCH_H
#define EVORON_TESTS_SUPPORT_SCRATCH_H

#include <stddef.h>

struct path {
    char text[512];
};

void scratch_create(void);
void scratch_remove(void);

/* Each test process has a folder of its own, so names need not differ between tests. */
struct path scratch_path(const char *name);
struct path scratch_write(const char *name, const char *text);
struct path scratch_write_bytes(const char *name, const void *data, size_t size);

/* Finds a data set in $EVORON_TEST_DATA. If it is absent, the test ends here as skipped. */
struct path real_data_or_skip(const char *name);

#endif
