#include "daemon/helpers/web/feed/memstream.h"

#include <stdlib.h>

bool memstream_open(struct memstream *stream)
{
    *stream = (struct memstream){0};
    stream->out = open_memstream(&stream->text, &stream->size);
    return stream->out != NULL;
}

char *memstream_close(struct memstream *stream)
{
    bool is_whole = !ferror(stream->out);
    if (fclose(stream->out) == 0 && is_whole)
        return stream->text;
    free(stream->text);
    return NULL;
}
