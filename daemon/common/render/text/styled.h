/* Text for people's eyes: in colour where that is wanted, with nothing that a terminal obeys. */
#ifndef EVORON_DAEMON_COMMON_RENDER_TEXT_STYLED_H
#define EVORON_DAEMON_COMMON_RENDER_TEXT_STYLED_H

#include <stdbool.h>
#include <stddef.h>
#include <stdio.h>

/* ANSI's numbers. */
enum style {
    STYLE_PLAIN = 0,
    STYLE_BOLD = 1,
    STYLE_RED = 31,
    STYLE_GREEN = 32,
    STYLE_YELLOW = 33,
    STYLE_CYAN = 36,
};

struct styled_stream {
    FILE *file;
    bool has_colour;
};

/* Writes `size` bytes of text, with '?' for each control character. */
void styled_write(struct styled_stream out, enum style style, const char *text, size_t size);
void styled_print(struct styled_stream out, enum style style, const char *text);

/* How many columns styled_write() fills. */
size_t styled_width(const char *text, size_t size);

#endif
