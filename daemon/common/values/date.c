#include "daemon/common/values/date.h"

#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <time.h>

double date_now(void)
{
    struct timespec now;
    clock_gettime(CLOCK_REALTIME, &now);
    return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
}

struct date_text date_format(double seconds)
{
    double limit = sizeof(time_t) >= 8 ? DATE_END : INT32_MAX;
    time_t whole = fabs(seconds) <= limit ? (time_t)floor(seconds) : 0;
    struct tm calendar;
    struct date_text date;
    if (fabs(seconds) <= limit && gmtime_r(&whole, &calendar))
        strftime(date.text, sizeof date.text, "%Y-%m-%dT%H:%M:%SZ", &calendar);
    else
        snprintf(date.text, sizeof date.text, "%.15g", seconds);
    return date;
}
