/* The words that headings use for each role, and for units. */
#ifndef EVORON_DAEMON_COMMON_INPUT_CSV_VOCABULARY_H
#define EVORON_DAEMON_COMMON_INPUT_CSV_VOCABULARY_H

#include <stdbool.h>

#include "daemon/common/input/csv/columns.h"

enum quantity {
    QUANTITY_NONE,
    QUANTITY_DURATION,
    QUANTITY_ANGLE,
    QUANTITY_BEARING,
    QUANTITY_LENGTH,
    QUANTITY_SPEED,
    QUANTITY_POWER,
    QUANTITY_ENERGY,
    QUANTITY_PERIOD, /* what follows the length in a unit of speed */
};

/* Each text is a list of words with spaces between them. */
struct vocabulary {
    enum quantity quantity;
    const char *usual, *possible; /* its names, each with its words run together */
    const char *idle;             /* words that may come with a name and change nothing */
    const char *hints;            /* words that point to the role in any heading */
    const char *faint_hints;      /* the same, but they yield to the hints; may be NULL */
};

const struct vocabulary *vocabulary_of(enum column_role role);

/* Whether the word turns a heading into one of another thing, as in "lat error" or "wind speed". */
bool vocabulary_is_diverting(const char *word);

/* Sets `size`, in the unit that Evoron uses, only if the word is a unit of the quantity. */
bool vocabulary_find_unit(enum quantity quantity, const char *word, double *size);

#endif
