/* A failure that a person will read: a code for programs and one line that names the cause. */
#ifndef EVORON_LIB_BASE_ERROR_H
#define EVORON_LIB_BASE_ERROR_H

#include <stdbool.h>

enum error_code {
    ERROR_NONE,
    /* The socket's codes. */
    ERROR_BAD_REQUEST,
    ERROR_UNKNOWN_METHOD,
    ERROR_UNKNOWN_VEHICLE,
    ERROR_NO_POSITION,
    ERROR_UNSUPPORTED,
    ERROR_TOO_LARGE,
    ERROR_UNREACHABLE,
    ERROR_UNKNOWN_JOB,
    ERROR_CONFLICT,
    /* Local failures. */
    ERROR_BAD_FILE,
    ERROR_NO_MEMORY,
    ERROR_SYSTEM,
};

enum { ERROR_MESSAGE_SIZE = 1024 };

struct error {
    enum error_code code;
    char message[ERROR_MESSAGE_SIZE];
};

/*
 * These three fill in the error and give false, so that a function can end with
 * `return error_set(...)`. A message is always one line of UTF-8: control characters and stray
 * bytes in what it quotes become '?'. They are macros so that static analysis sees the false.
 */
#define error_set(error, code, ...) error_as_false(error_format(error, code, __VA_ARGS__))
/* Puts context, such as "fleet.csv:3: ", before the message and keeps the code. */
#define error_prefix(error, ...) error_as_false(error_prepend(error, __VA_ARGS__))
#define error_no_memory(error) error_set(error, ERROR_NO_MEMORY, "out of memory")

/* The code as the socket spells it. A local failure gets the nearest of the socket's codes. */
const char *error_code_name(enum error_code code);

struct error *error_format(struct error *error, enum error_code code, const char *format, ...)
    __attribute__((format(printf, 3, 4)));
struct error *error_prepend(struct error *error, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

static inline bool error_as_false(const struct error *error)
{
    (void)error;
    return false;
}

#endif
