/* Text that is printed into memory. */
#ifndef EVORON_DAEMON_HELPERS_WEB_FEED_MEMSTREAM_H
#define EVORON_DAEMON_HELPERS_WEB_FEED_MEMSTREAM_H

#include <stdbool.h>
#include <stdio.h>

/* It must not move between its opening and its closing. */
struct memstream {
    FILE *out;
    char *text;
    size_t size;
};

/* False for lack of memory. */
bool memstream_open(struct memstream *stream);

/* Gives the text, which the caller frees, or NULL if memory ran out on the way. */
char *memstream_close(struct memstream *stream);

#endif
