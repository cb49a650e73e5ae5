#include "tests/daemon/input/heard.h"

#include <stdio.h>
#include <string.h>

#include "tests/support/suite.h"

static void on_warning(void *context, const char *message)
{
    struct heard *heard = context;
    size_t used = strlen(heard->warnings);
    snprintf(heard->warnings + used, sizeof heard->warnings - used, "%s\n", message);
}

static void on_progress(void *context, uint64_t bytes, uint64_t total)
{
    struct heard *heard = context;
    heard->bytes = bytes;
    heard->total = total;
}

const struct reporter *heard_listen(struct heard *heard)
{
    *heard = (struct heard){.reporter = {on_warning, on_progress, heard}};
    return &heard->reporter;
}

void heard_assert(const struct heard *heard, const char *part)
{
    if (part)
        assert_contains(heard->warnings, part);
    else
        ck_assert_str_eq(heard->warnings, "");
}
