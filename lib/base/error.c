#include "lib/base/error.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "lib/base/utf8.h"

static void make_printable(char *text)
{
    size_t size = strlen(text);
    for (size_t at = 0; at < size;) {
        uint32_t character = 0;
        size_t length = utf8_decode(text + at, size - at, &character);
        if (length == 0 || utf8_is_control(character))
            text[at++] = '?';
        else
            at += length;
    }
}

struct error *error_format(struct error *error, enum error_code code, const char *format, ...)
{
    /* Formatted aside, since an argument may be the old message. */
    struct error fresh = {.code = code};
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(fresh.message, sizeof fresh.message, format, arguments);
    va_end(arguments);
    make_printable(fresh.message);
    *error = fresh;
    return error;
}

struct error *error_prepend(struct error *error, const char *format, ...)
{
    char context[ERROR_MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(context, sizeof context, format, arguments);
    va_end(arguments);
    return error_format(error, error->code, "%s%s", context, error->message);
}

const char *error_code_name(enum error_code code)
{
    switch (code) {
    case ERROR_UNKNOWN_METHOD:
        return "unknown_method";
    case ERROR_UNKNOWN_VEHICLE:
        return "unknown_vehicle";
    case ERROR_NO_POSITION:
        return "no_position";
    case ERROR_UNSUPPORTED:
    case ERROR_SYSTEM:
        return "unsupported";
    case ERROR_TOO_LARGE:
    case ERROR_NO_MEMORY:
        return "too_large";
    case ERROR_UNREACHABLE:
        return "unreachable";
    case ERROR_UNKNOWN_JOB:
        return "unknown_job";
    case ERROR_CONFLICT:
        return "conflict";
    case ERROR_NONE:
    case ERROR_BAD_REQUEST:
    case ERROR_BAD_FILE:
        break;
    }
    return "bad_request";
}
