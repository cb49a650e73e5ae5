/*
 * The one way in for users' files. Whatever the encoding and the line ends, and from a pipe too,
 * what comes out is valid UTF-8 with no byte-order mark and no NUL, in lines that end in '\n'.
 */
#ifndef EVORON_DAEMON_COMMON_INPUT_TEXT_TEXT_H
#define EVORON_DAEMON_COMMON_INPUT_TEXT_TEXT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "daemon/common/values/reporter.h"
#include "lib/base/error.h"

enum { TEXT_LINE_MAX = 1 << 20 };

struct text;

struct text_line {
    const char *text; /* ends in a NUL, without its line end, and lasts until the next line */
    size_t length;
    uint64_t number; /* from 1 */
};

/* The path "-" is standard input. `path` and `reporter` must outlive the result. */
struct text *text_open(const char *path, const struct reporter *reporter, struct error *error);

enum read_status text_next_line(struct text *text, struct text_line *line, struct error *error);

/* Makes the next call of text_next_line give the last line again. */
void text_repeat_line(struct text *text);

/* Keeps the lines from the next one on in memory, so that even a pipe can be read ahead. */
void text_bookmark(struct text *text);
size_t text_bytes_past_bookmark(const struct text *text);
/* Each of these ends the bookmark. */
void text_return_to_bookmark(struct text *text);
void text_drop_bookmark(struct text *text);

/* Accepts NULL. */
void text_close(struct text *text);

/* The whole of a file of at most `limit` bytes, a whole number of MiB, for the caller to free. */
char *text_read_file(const char *path, size_t limit, const struct reporter *reporter,
                     struct error *error);

#endif
