/*
 * UDUNITS-2 loses a word of a unit that it cannot parse. One file of a program includes this, and
 * may first define MORE_LEAKS.
 */
#ifndef EVORON_TESTS_SUPPORT_LIBRARY_LEAKS_H
#define EVORON_TESTS_SUPPORT_LIBRARY_LEAKS_H

#ifndef MORE_LEAKS
#define MORE_LEAKS ""
#endif

/* NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp): LeakSanitizer names it. */
const char *__lsan_default_suppressions(void);
const char *__lsan_default_suppressions(void)
{
    return "leak:utlex\n" MORE_LEAKS;
}
/* NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */

#endif
