/*
 * Relaying is by request, so that only what is lacking travels. A pull lists, in three bytes each,
 * the vehicles that its sender knows in a stretch of the ring: a fingerprint of handle and
 * generation, and how old its news is. The answer has the profile and record of each member that
 * is not listed, and the record of each that is known better. This is Scuttlebutt's reconciliation
 * (van Renesse and others, 2008), with ages for versions and a digest cut down to size.
 *
 * The fingerprints are salted afresh, so one that collides hides a vehicle only once.
 */
#include "proto/gossip/parts.h"
#include "proto/gossip/wire/hash.h"

enum {
    NEED_NOTHING = 0, /* Between these two, the age of the news in the pull's units. */
    NEED_OLDEST = 254,
    NEED_ANYTHING = 255, /* The profile is known, but the vehicle is no member. */
    UNLISTED = 256,
    MAX_VISITS = 1024,
};

static uint16_t fingerprint(const struct member *member, uint16_t salt)
{
    return (uint16_t)hash_mix(hash_mix(member->handle + member->generation) + salt);
}

static uint8_t need_for(const struct member *member, int64_t stale_age, int64_t unit, int64_t now)
{
    if (!member_is_present(member) || member->stamp == 0)
        return NEED_ANYTHING;
    int64_t age = now - member->stamped_at;
    return age <= stale_age ? NEED_NOTHING : (uint8_t)least(age / unit, NEED_OLDEST);
}

void pull_write(struct gossip *gossip, uint64_t first, struct packet_writer *writer, int64_t now)
{
    const struct table *table = &gossip->table;
    /* While members are missing, they come before fresher news of the rest. */
    int64_t stale_age = pace_is_joining(gossip) ? pace_timeout(gossip) / 2 : pace_stale_age(gossip);
    int64_t room = (int64_t)(writer->limit - writer->size) - PULL_MAX_FIXED_SIZE;
    if (room < PULL_ENTRY_SIZE)
        return;
    /* When half of the members are missing, a short stretch is enough to fill the answer. */
    bool is_sparse = 2 * gossip->alive < gossip->pace.census;
    int64_t most = least(room / PULL_ENTRY_SIZE, PULL_MAX_ENTRIES / (is_sparse ? 2 : 1));
    struct pull pull = {
        .salt = (uint16_t)gossip_random(gossip),
        .first = 0,
        .last = UINT64_MAX,
        .unit = (uint32_t)least(greatest(pace_timeout(gossip) / 64, 1), UINT32_MAX),
        .flow = gossip->flow.fingerprint,
        .count = (size_t)least((int64_t)table->count, most),
    };
    size_t start = table_seek(table, first);
    if (pull.count < table->count) {
        pull.first = table_at(table, start)->handle;
        pull.last = table_at(table, start + pull.count)->handle - 1;
    }
    for (size_t i = 0; i < pull.count; i++) {
        const struct member *member = table_at(table, start + i);
        uint16_t print = fingerprint(member, pull.salt);
        uint8_t *entry = &pull.entries[i * PULL_ENTRY_SIZE];
        entry[0] = (uint8_t)(print >> 8);
        entry[1] = (uint8_t)print;
        entry[2] = need_for(member, stale_age, pull.unit, now);
    }
    packet_add_pull(writer, &pull);
}

static unsigned listed_need(const struct pull *pull, const struct member *member)
{
    uint16_t print = fingerprint(member, pull->salt);
    for (size_t i = 0; i < pull->count; i++) {
        const uint8_t *entry = &pull->entries[i * PULL_ENTRY_SIZE];
        if ((entry[0] << 8 | entry[1]) == print)
            return entry[2];
    }
    return UNLISTED;
}

static bool can_help(const struct gossip *gossip, const struct member *member, unsigned need,
                     int64_t unit, int64_t now)
{
    if (member->state == MEMBER_LEFT)
        return need < NEED_ANYTHING;
    if (!member_is_present(member) || member->stamp == 0)
        return false;
    /* The margin keeps the very same record from seeming newer by the time in flight. */
    return need >= NEED_ANYTHING ||
           now - member->stamped_at + gossip->settings.interval / 2 < need * unit;
}

static bool is_in_range(const struct pull *pull, const struct member *member)
{
    return member->handle - pull->first <= pull->last - pull->first;
}

/* An answer in the making. */
struct answer {
    const struct job *job;
    size_t start, visited; /* In the table. */
    size_t fresher_count;
    const struct member *fresher[PULL_MAX_ENTRIES];
};

/* Adds up to `most` unlisted members, and notes the listed ones of which it has fresher news. */
static void add_unlisted(const struct gossip *gossip, struct answer *answer, size_t most,
                         int64_t now, struct packet_writer *writer)
{
    const struct pull *pull = &answer->job->pull;
    while (answer->visited < gossip->table.count && answer->visited < MAX_VISITS && most > 0) {
        const struct member *member = table_at(&gossip->table, answer->start + answer->visited++);
        if (!is_in_range(pull, member))
            break;
        unsigned need = listed_need(pull, member);
        if (member->handle == answer->job->handle ||
            !can_help(gossip, member, need, pull->unit, now))
            continue;
        if (need != UNLISTED && answer->fresher_count < PULL_MAX_ENTRIES)
            answer->fresher[answer->fresher_count++] = member;
        else if (need == UNLISTED && now >= member->lonely_until)
            most = member_write(member, true, now, writer) ? most - 1 : 0;
    }
}

/* Only a seed knows of those who are waiting at it, so it names them in turn to whoever asks. */
static void add_lonely(struct gossip *gossip, const struct job *job, int64_t now,
                       struct packet_writer *writer)
{
    const struct table *table = &gossip->table;
    size_t start = table_seek(table, gossip->pulls.lonely_from);
    for (size_t i = 0; i < table->count && i < MAX_VISITS; i++) {
        const struct member *member = table_at(table, start + i);
        gossip->pulls.lonely_from = member->handle;
        if (member->handle == job->handle || member->state != MEMBER_ALIVE ||
            now >= member->lonely_until || listed_need(&job->pull, member) != UNLISTED)
            continue;
        if (!member_write(member, true, now, writer))
            break;
    }
}

void pull_answer(struct gossip *gossip, const struct job *job, struct packet_writer *writer,
                 int64_t now)
{
    /* The whole ring has no beginning. A fixed one would starve the end of it. */
    bool whole = job->pull.last - job->pull.first == UINT64_MAX;
    uint64_t first = whole ? hash_mix(job->pull.salt) : job->pull.first;
    struct answer answer = {job, .start = table_seek(&gossip->table, first)};
    if (now < gossip->pulls.lonely_until) {
        /* Without one member who is already in, the lonely would form a swarm of their own. */
        add_unlisted(gossip, &answer, 1, now, writer);
        add_lonely(gossip, job, now, writer);
    }
    add_unlisted(gossip, &answer, SIZE_MAX, now, writer);
    for (size_t i = 0; i < answer.fresher_count; i++) {
        if (!member_write(answer.fresher[i], false, now, writer))
            break;
    }
}
