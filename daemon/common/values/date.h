/* A moment in Unix seconds, as messages write it. */
#ifndef EVORON_DAEMON_COMMON_VALUES_DATE_H
#define EVORON_DAEMON_COMMON_VALUES_DATE_H

/* The start of the year 10000, which ISO 8601's four digits cannot write. */
#define DATE_END 253402300800.0

struct date_text {
    char text[32];
};

/* By the system's clock. */
double date_now(void);

/* As 2020-06-30T00:30:00Z, or as a plain number where the calendar ends. */
struct date_text date_format(double seconds);

#endif
