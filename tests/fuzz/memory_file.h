/* What the fuzzers of file readers share. */
#ifndef EVORON_TESTS_FUZZ_MEMORY_FILE_H
#define EVORON_TESTS_FUZZ_MEMORY_FILE_H

#include <assert.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "lib/base/error.h"
#include "lib/base/utf8.h"

/* The input, under a path. Close `descriptor` afterwards. */
struct memory_file {
    int descriptor;
    char path[32];
};

static inline struct memory_file memory_file_open(const void *data, size_t size)
{
    struct memory_file file = {.descriptor = memfd_create("input", 0)};
    ssize_t written = write(file.descriptor, data, size);
    assert(written == (ssize_t)size);
    snprintf(file.path, sizeof file.path, "/proc/self/fd/%d", file.descriptor);
    return file;
}

/* Every refusal is one line of text that starts with the file's path. */
static inline void memory_file_check_error(const struct memory_file *file,
                                           const struct error *error)
{
    assert(error->code != ERROR_NONE);
    assert(strncmp(error->message, file->path, strlen(file->path)) == 0);
    assert(utf8_is_printable(error->message, strlen(error->message)));
}

#endif
