/* Strict UTF-8, whatever the locale: no overlong forms, no surrogates, nothing past U+10FFFF. */
#ifndef EVORON_LIB_BASE_UTF8_H
#define EVORON_LIB_BASE_UTF8_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Reads the first character. Returns its length in bytes, or 0 if it is invalid or cut short. */
size_t utf8_decode(const char *text, size_t size, uint32_t *character);

/* The number of bytes before the first character that is invalid or cut short. */
size_t utf8_valid_length(const char *text, size_t size);

bool utf8_is_valid(const char *text, size_t size);

/* C0, DEL and C1: what a terminal would obey instead of showing. */
bool utf8_is_control(uint32_t character);

/* Valid, and without control characters. */
bool utf8_is_printable(const char *text, size_t size);

#endif
