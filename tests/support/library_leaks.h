/*
 * UDUNITS-2 loses a word of a unit that it cannot parse, and libnetcdf what it has read of a file
 * that it cannot open. One file of a program includes this.
 */
#ifndef EVORON_TESTS_SUPPORT_LIBRARY_LEAKS_H
#define EVORON_TESTS_SUPPORT_LIBRARY_LEAKS_H

/* NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp): LeakSanitizer names it. */
const char *__lsan_default_suppressions(void);
const char *__lsan_default_suppressions(void)
{
    return "leak:utlex\nleak:libnetcdf";
}
/* NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */

#endif
