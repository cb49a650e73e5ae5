#include "tests/support/allocation.h"

#include <stddef.h>

static bool armed;
static bool fired;
static unsigned still_passing;

void allocation_fail_after(unsigned passing)
{
    armed = true;
    fired = false;
    still_passing = passing;
}

bool allocation_restore(void)
{
    armed = false;
    return fired;
}

static bool must_fail(void)
{
    if (!armed || still_passing-- > 0)
        return false;
    armed = false;
    fired = true;
    return true;
}

/* The linker's --wrap dictates the symbols. */
void *real_malloc(size_t size) __asm__("__real_malloc");
void *real_calloc(size_t count, size_t size) __asm__("__real_calloc");
void *real_realloc(void *memory, size_t size) __asm__("__real_realloc");
char *real_strdup(const char *text) __asm__("__real_strdup");
void *failing_malloc(size_t size) __asm__("__wrap_malloc");
void *failing_calloc(size_t count, size_t size) __asm__("__wrap_calloc");
void *failing_realloc(void *memory, size_t size) __asm__("__wrap_realloc");
char *failing_strdup(const char *text) __asm__("__wrap_strdup");

void *failing_malloc(size_t size)
{
    return must_fail() ? NULL : real_malloc(size);
}

void *failing_calloc(size_t count, size_t size)
{
    return must_fail() ? NULL : real_calloc(count, size);
}

void *failing_realloc(void *memory, size_t size)
{
    return must_fail() ? NULL : real_realloc(memory, size);
}

char *failing_strdup(const char *text)
{
    return must_fail() ? NULL : real_strdup(text);
}
