/* Text that is printed into memory. */
#ifndef EVORON_DAEMON_HELPERS_WEB_FEED_MEMSTREAM_H
#define EVORON_DAEMON_HELPERS_WEB_FEED_MEMSTREAM_H

#include <stdbool.h>
#include <stdio.h>

/* It must not move between its beginning and its end. */
struct draft {
    FILE *out;
    char *text;
    size_t size;
};

/* False for lack of memory. */
bool draft_begin(struct draft *draft);

/* Gives the text, which the caller frees, or NULL if memory ran out on the way. */
char *draft_end(struct draft *draft);

#endif
