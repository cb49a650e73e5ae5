#include "proto/gossip/membership/descriptions.h"

#include "proto/gossip/wire/hash.h"

static uint64_t author_of(uint64_t handle, uint32_t generation)
{
    return hash_mix(handle + generation) & ~UINT64_C(1);
}

/* An author of 0 is none. Without room for the new one, the next call tries again. */
static void replace_author(struct store *store, uint64_t *admitted, uint64_t author, uint64_t owner)
{
    if (*admitted == author)
        return;
    store_dismiss(store, *admitted);
    *admitted = author != 0 && store_admit(store, author, owner) ? author : 0;
}

static void store_own(struct descriptions *own, const struct profile *profile, struct store *store,
                      int64_t now)
{
    uint64_t author = own->size > 0 ? author_of(profile->handle, profile->generation) : 0;
    own->is_stored &= own->author == author;
    replace_author(store, &own->author, author, profile->handle);
    if (own->is_stored || own->author == 0)
        return;
    uint32_t known = store_find(store, author)->known;
    own->is_stored = store_put(store, author, known + 1, own->bytes, own->size, now) == STORE_TAKEN;
    if (own->is_stored)
        store_forget(store, (struct store_gap){author, 1, known});
}

void descriptions_update(struct descriptions *all, struct membership *membership,
                         struct store *store, int64_t now)
{
    store_own(all, &membership->self.profile, store, now);
    for (size_t i = 0; i < membership->table.changes.count; i++) {
        struct swarm_member *member =
            (struct swarm_member *)membership->table.changes.items[i].peer;
        bool is_author = member_is_present(member) && member->has_description;
        all->described_peers -= member->counts_as_described;
        member->counts_as_described = is_author && member->peer.is_described;
        all->described_peers += member->counts_as_described;
        replace_author(store, &member->author,
                       is_author ? author_of(member->handle, member->generation) : 0,
                       member->handle);
    }
}

void descriptions_note_outcome(struct membership *membership, const struct store *store,
                               enum store_outcome outcome, uint64_t edition, int64_t now)
{
    if (outcome == STORE_FULL)
        membership->incidents.store_full.at = now;
    if (store->edition == edition)
        return;
    struct swarm_member *described =
        member_table_find(&membership->table, store_find(store, store->latest)->owner);
    if (described)
        member_table_note_move(&membership->table, described);
}

const struct store_entry *descriptions_find(const struct store *store,
                                            const struct swarm_member *member)
{
    const struct store_author *author =
        store_find(store, author_of(member->handle, member->generation));
    if (!author || author->entries.count == 0)
        return NULL;
    return &author->entries.items[author->entries.count - 1];
}
