/*
 * Makes an allocation of ours fail: malloc, calloc, realloc or strdup, which the linker routes
 * through here. To try every one in turn:
 *
 *     for (unsigned passing = 0;; passing++) {
 *         allocation_fail_after(passing);
 *         status = operation();
 *         if (!allocation_restore())
 *             break;
 *         ...check the error, and that the state is whole...
 *     }
 */
#ifndef EVORON_TESTS_SUPPORT_ALLOCATION_H
#define EVORON_TESTS_SUPPORT_ALLOCATION_H

#include <stdbool.h>

/* Lets that many succeed and fails the next. Later ones succeed again. */
void allocation_fail_after(unsigned passing);

/* Ends the trial, and says whether an allocation was failed. */
bool allocation_restore(void);

#endif
