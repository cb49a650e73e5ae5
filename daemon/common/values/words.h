/* Users' words: ids, spaces, slips of the fingers, and quoting in messages. */
#ifndef EVORON_DAEMON_COMMON_VALUES_WORDS_H
#define EVORON_DAEMON_COMMON_VALUES_WORDS_H

#include <stdbool.h>
#include <stddef.h>

#include "lib/base/error.h"

enum {
    WORDS_ID_MAX = 64,
    WORDS_ID_SIZE = WORDS_ID_MAX + 1,
};

/* Accepts 1 to 64 bytes of UTF-8 without control characters. `id` need not end in a NUL. */
bool words_check_id(const char *id, size_t length, struct error *error);

/* Whether `word` is among the space-separated words of `list`, whatever its letter case. */
bool words_include(const char *list, const char *word);

/* Skips spaces, the no-break and zero-width ones included. */
const char *words_skip_spaces(const char *text);

/* Cuts those spaces, and line breaks, from both ends, in place. */
char *words_trim(char *text);

/* The search for the word that a mistyped one was meant to be. Set `typed` and zero the rest. */
struct suggestion {
    const char *typed;
    const char *nearest; /* NULL until a candidate is offered */
    size_t distance;     /* in edits, whatever the letter case */
};

/* Keeps `candidate`, by its pointer, if it is the nearest so far. */
void words_suggest(struct suggestion *suggestion, const char *candidate);

/* The nearest candidate if it is near enough to be a slip of the fingers, or else NULL. */
const char *words_suggested(const struct suggestion *suggestion);

struct quoted {
    char text[96];
};

/*
 * Any bytes made fit for a one-line message: in double quotes, shortened, and with control
 * characters and broken UTF-8 escaped. Pass `words_quote(word).text` straight to a format.
 */
struct quoted words_quote(const char *word);

/* Whether a spreadsheet would run the text as a formula. */
bool words_start_a_formula(const char *text);

#endif
