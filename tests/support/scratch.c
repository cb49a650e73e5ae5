#include "tests/support/scratch.h"

#include <ftw.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "tests/support/suite.h"

/* Not $TMPDIR: the path of a Unix socket in here must stay short. */
static char root[] = "/tmp/evoron-test-XXXXXX";

static _Noreturn void give_up(const char *what)
{
    perror(what);
    abort();
}

void scratch_create(void)
{
    if (!mkdtemp(root))
        give_up(root);
}

static int remove_entry(const char *path, const struct stat *status, int type, struct FTW *walk)
{
    (void)status;
    (void)type;
    (void)walk;
    return remove(path);
}

void scratch_remove(void)
{
    nftw(root, remove_entry, 8, FTW_DEPTH | FTW_PHYS);
}

struct path scratch_path(const char *name)
{
    struct path path;
    snprintf(path.text, sizeof path.text, "%s/%ld", root, (long)getpid());
    mkdir(path.text, 0700);
    snprintf(path.text, sizeof path.text, "%s/%ld/%s", root, (long)getpid(), name);
    return path;
}

struct path scratch_write_bytes(const char *name, const void *data, size_t size)
{
    struct path path = scratch_path(name);
    FILE *file = fopen(path.text, "wb");
    if (!file || fwrite(data, 1, size, file) != size || fclose(file) != 0)
        give_up(path.text);
    return path;
}

struct path scratch_write(const char *name, const char *text)
{
    return scratch_write_bytes(name, text, strlen(text));
}

struct path real_data_or_skip(const char *name)
{
    struct path path;
    const char *folder = getenv("EVORON_TEST_DATA");
    snprintf(path.text, sizeof path.text, "%s/%s", folder ? folder : ".", name);
    if (!folder || access(path.text, R_OK) != 0)
        skip_test("%s is not in $EVORON_TEST_DATA", name);
    return path;
}
