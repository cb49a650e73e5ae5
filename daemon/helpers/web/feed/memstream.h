/* Text that is printed into memory. */
#ifndef EVORON_DAEMON_HELPERS_WEB_FEED_MEMSTREAM_H
#define EVORON_DAEMON_HELPERS_WEB_FEED_MEMSTREAM_H

#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>

/* It must not move between its opening and its closing. */
struct memstream {
    FILE *out;
    char *text;
    size_t size;
};

/* False for lack of memory. */
static inline bool memstream_open(struct memstream *stream)
{
    *stream = (struct memstream){0};
    stream->out = open_memstream(&stream->text, &stream->size);
    return stream->out != NULL;
}

/* Gives the text, which the caller frees, or NULL if memory ran out on the way. */
static inline char *memstream_close(struct memstream *stream)
{
    bool is_whole = !ferror(stream->out);
    if (fclose(stream->out) == 0 && is_whole)
        return stream->text;
    free(stream->text);
    return NULL;
}

#endif
