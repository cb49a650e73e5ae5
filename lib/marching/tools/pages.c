#define _DEFAULT_SOURCE /* NOLINT(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */

#include "lib/marching/tools/pages.h"

#include <stdint.h>
#include <sys/mman.h>

enum { HUGE_PAGE = 2 << 20, SMALLEST_WORTH_ADVICE = 6 * HUGE_PAGE };

void pages_expect_full_use(void *array, size_t size)
{
#ifdef MADV_HUGEPAGE
    size_t skipped = -(uintptr_t)array % HUGE_PAGE;
    if (size >= SMALLEST_WORTH_ADVICE)
        madvise((char *)array + skipped, (size - skipped) / HUGE_PAGE * HUGE_PAGE, MADV_HUGEPAGE);
#else
    (void)array, (void)size;
#endif
}
