#include "daemon/helpers/web/feed/memstream.h"

#include <stdlib.h>

bool draft_begin(struct draft *draft)
{
    *draft = (struct draft){0};
    draft->out = open_memstream(&draft->text, &draft->size);
    return draft->out != NULL;
}

char *draft_end(struct draft *draft)
{
    bool is_whole = !ferror(draft->out);
    if (fclose(draft->out) == 0 && is_whole)
        return draft->text;
    free(draft->text);
    return NULL;
}
