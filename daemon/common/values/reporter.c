#include "daemon/common/values/reporter.h"

#include <stdarg.h>
#include <stdio.h>

#include "lib/base/error.h"

void reporter_warn(const struct reporter *reporter, const char *format, ...)
{
    if (!reporter || !reporter->warn)
        return;
    char message[ERROR_MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);

    struct error printable;
    reporter->warn(reporter->context, error_format(&printable, ERROR_NONE, "%s", message)->message);
}

void reporter_progress(const struct reporter *reporter, uint64_t bytes, uint64_t total)
{
    if (reporter && reporter->progress)
        reporter->progress(reporter->context, bytes, total);
}
