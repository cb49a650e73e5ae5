#include "tests/sim/sharing.h"

#include "proto/gossip/state.h"
#include "proto/gossip/wire/hash.h"

static const uint8_t *made_up(uint64_t theme, size_t size)
{
    static uint8_t bytes[STORE_MAX_ENTRY_SIZE];
    for (size_t i = 0; i < size; i++)
        bytes[i] = (uint8_t)hash_draw(&theme);
    return bytes;
}

void sim_describe(struct sim *sim, size_t number, uint64_t theme, size_t size)
{
    gossip_set_description(sim->vehicles[number].gossip, made_up(theme, size), size,
                           size >= SIM_LEAST_WHOLE, sim_clock(sim, number));
    sim_step(sim, number);
}

void sim_set_condition(struct sim *sim, size_t number, struct gossip_condition condition)
{
    gossip_set_condition(sim->vehicles[number].gossip, condition, sim_clock(sim, number));
    sim_step(sim, number);
}

uint64_t sim_author(size_t number)
{
    return hash_mix(number + 1) | 1;
}

uint32_t sim_write(struct sim *sim, size_t number, size_t size)
{
    struct gossip *gossip = sim->vehicles[number].gossip;
    uint64_t id = sim_author(number);
    const struct store_author *author = store_find(gossip_store(gossip), id);
    uint32_t entry = author ? author->known + 1 : 1;
    if (gossip_put_entry(gossip, id, entry, made_up(id + entry, size), size,
                         sim_clock(sim, number)) != STORE_TAKEN)
        sim_abort(sim, number, "could not write");
    return entry;
}

void sim_forget(struct sim *sim, size_t number, size_t writer, uint32_t entry)
{
    gossip_forget_entries(sim->vehicles[number].gossip,
                          (struct store_gap){sim_author(writer), entry, entry});
}

/* Past the gossip, as if it had come from a vehicle that is gone. */
static void plant(struct sim *sim, size_t number, uint64_t author, uint32_t entry)
{
    if (store_put(&sim->vehicles[number].gossip->store, author, entry, made_up(author + entry, 20),
                  20, sim_clock(sim, number) - MINUTES(60)) != STORE_TAKEN)
        sim_abort(sim, number, "could not write");
}

void sim_give_history(struct sim *sim, size_t writers)
{
    for (size_t number = 0; number < sim->count; number++) {
        for (size_t i = 0; i < writers; i++)
            plant(sim, number, sim_author(sim->count + i), 1);
    }
}

void sim_change_history(struct sim *sim, size_t number, size_t first_writer, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        uint64_t author = sim_author(sim->count + first_writer + i);
        plant(sim, number, author, 2);
        /* So close to the old one that only a narrow range parts them. */
        plant(sim, number, author ^ UINT64_C(1) << 50, 1);
    }
}

const struct store_entry *sim_entry(const struct sim *sim, size_t number, size_t writer,
                                    uint32_t entry)
{
    const struct store_author *author =
        store_find(gossip_store(sim->vehicles[number].gossip), sim_author(writer));
    for (size_t i = 0; author && i < author->entries.count; i++) {
        const struct store_entry *held = &author->entries.items[i];
        if (held->number != entry)
            continue;
        if (memcmp(held->bytes, made_up(author->id + entry, held->size), held->size) != 0)
            sim_abort(sim, number, "holds a garbled entry");
        return held;
    }
    return NULL;
}

static bool knows(const struct gossip *observer, const struct gossip *subject)
{
    const struct self *self = &subject->membership.self;
    const struct descriptions *own = &subject->descriptions;
    const struct gossip_peer *peer = gossip_peer(observer, self->profile.id);
    if (!peer || !peer->has_store || peer->is_described != self->is_described ||
        peer->condition.service != self->condition.service ||
        peer->condition.has_charge != self->condition.has_charge ||
        peer->condition.charge != self->condition.charge)
        return false;
    const struct store_entry *held = gossip_description(observer, peer);
    if (!held)
        return own->size == 0;
    return held->size == own->size && memcmp(held->bytes, own->bytes, own->size) == 0;
}

/* It does not trust the digest, which is under test. */
static bool has_entries_of(const struct store *store, const struct store *other)
{
    for (size_t i = 0; i < other->authors.count; i++) {
        const struct store_author *theirs = &other->authors.items[i];
        const struct store_author *ours = store_find(store, theirs->id);
        if (theirs->known == 0)
            continue;
        if (!ours || ours->known != theirs->known || ours->entries.count != theirs->entries.count)
            return false;
        for (size_t j = 0; j < ours->entries.count; j++) {
            if (ours->entries.items[j].number != theirs->entries.items[j].number)
                return false;
        }
    }
    return true;
}

static bool digests_agree(const struct sim *sim)
{
    const struct gossip *first = NULL;
    for (size_t i = 0; i < sim->count; i++) {
        const struct gossip *gossip = sim->vehicles[i].gossip;
        first = first ? first : gossip;
        if (gossip && gossip_store(gossip)->digest != gossip_store(first)->digest)
            return false;
    }
    return true;
}

bool sim_shares_all(const struct sim *sim)
{
    /* The rest takes the cube of the swarm's size. */
    if (!digests_agree(sim))
        return false;
    for (size_t i = 0; i < sim->count; i++) {
        for (size_t j = 0; j < sim->count; j++) {
            const struct gossip *a = sim->vehicles[i].gossip;
            const struct gossip *b = sim->vehicles[j].gossip;
            if (a && b && a != b &&
                !(knows(a, b) && has_entries_of(gossip_store(a), gossip_store(b))))
                return false;
        }
    }
    return true;
}
