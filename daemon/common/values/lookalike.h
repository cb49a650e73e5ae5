/*
 * Ids that print alike and differ in their bytes. macOS saves an accent as a character of its own,
 * and text from a document brings dashes, invisible marks and letters of other alphabets. Such ids
 * stay different vehicles, as the protocol has it, but the user is told.
 */
#ifndef EVORON_DAEMON_COMMON_VALUES_LOOKALIKE_H
#define EVORON_DAEMON_COMMON_VALUES_LOOKALIKE_H

#include <stdbool.h>
#include <stdint.h>

#include "daemon/common/values/words.h"

/* The same for ids that look alike. */
uint64_t lookalike_hash(const char *id);

/* Whether it is all ASCII. Two such ids never count as looking alike. */
bool lookalike_is_plain(const char *id);

/* Whether they differ, and yet look alike. */
bool lookalike_matches(const char *a, const char *b);

struct lookalike_spelling {
    char text[128];
};

/* Shows the difference, by writing what is not ASCII as "<U+0301>". A long id is cut short. */
struct lookalike_spelling lookalike_spell(const char *id);

/* The error for an unknown id that looks like a known one. Returns false. */
bool lookalike_refuse(const char *typed, const char *known, struct error *error);

#endif
