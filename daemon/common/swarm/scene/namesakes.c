#include "daemon/common/swarm/scene/namesakes.h"

#include <stdlib.h>
#include <string.h>

#include "daemon/common/values/lookalike.h"

struct id_looks {
    uint64_t hash;
    const char *id;
};

const char *namesakes_find(const struct roster *roster, const char *id)
{
    /* A longer text would be hashed for each vehicle, and is nobody's id however it is written. */
    if (strlen(id) > (size_t)4 * WORDS_ID_MAX)
        return NULL;
    for (size_t i = 0; i < roster->count; i++)
        if (lookalike_matches(id, roster_at(roster, i)->id))
            return roster_at(roster, i)->id;
    return NULL;
}

static int compare_looks(const void *left, const void *right)
{
    const struct id_looks *a = left, *b = right;
    if (a->hash != b->hash)
        return a->hash < b->hash ? -1 : 1;
    return strcmp(a->id, b->id);
}

static bool are_all_plain(const struct roster *roster)
{
    for (size_t i = 0; i < roster->count; i++)
        if (!lookalike_is_plain(roster_at(roster, i)->id))
            return false;
    return true;
}

void namesakes_list_warnings(const struct roster *roster, const struct reporter *reporter)
{
    if (roster->count < 2 || are_all_plain(roster))
        return;
    struct id_looks *all = calloc(roster->count, sizeof *all);
    if (!all)
        return;
    for (size_t i = 0; i < roster->count; i++) {
        const char *id = roster_at(roster, i)->id;
        all[i] = (struct id_looks){lookalike_hash(id), id};
    }
    qsort(all, roster->count, sizeof *all, compare_looks);
    for (const struct id_looks *b = all + 1; b < all + roster->count; b++) {
        const struct id_looks *a = b - 1;
        if (a->hash == b->hash)
            reporter_warn(reporter,
                          "%s and %s look alike, but are two vehicles: their ids are written %s "
                          "and %s",
                          a->id, b->id, lookalike_spell(a->id).text, lookalike_spell(b->id).text);
    }
    free(all);
}
