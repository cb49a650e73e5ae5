#include "proto/gossip/schedule/pull.h"

#include "proto/gossip/values/times.h"
#include "proto/gossip/wire/hash.h"

enum {
    NEED_NOTHING = 0, /* Between these two, the age of the news in the pull's units. */
    NEED_OLDEST = 254,
    NEED_ANYTHING = 255, /* The profile is known, but the vehicle is no member. */
    UNLISTED = 256,
    /* An answer is full long before it has looked at so many. */
    MAX_VISITS = 1024,
};

static uint16_t fingerprint(const struct swarm_member *member, uint16_t salt)
{
    return (uint16_t)hash_mix(hash_mix(member->handle + member->generation) + salt);
}

static uint8_t need_for(const struct swarm_member *member, int64_t stale_age, int64_t unit,
                        int64_t now)
{
    if (!member_is_present(member) || member->stamp == 0)
        return NEED_ANYTHING;
    int64_t age = now - member->stamped_at;
    return age <= stale_age ? NEED_NOTHING : (uint8_t)least(age / unit, NEED_OLDEST);
}

/* The finest in which the age of every live member listed fits. */
static uint32_t choose_unit(const struct member_table *table, size_t start, size_t count,
                            int64_t now)
{
    uint32_t oldest = 0;
    for (size_t i = 0; i < count; i++) {
        const struct swarm_member *member = member_table_at(table, start + i);
        if (member->state == MEMBER_ALIVE)
            oldest = (uint32_t)greatest(oldest, age_since(member->stamped_at, now));
    }
    return (uint32_t)greatest(oldest, ONE_SECOND) / NEED_OLDEST + 1;
}

static void list_members(const struct member_table *table, size_t start, int64_t stale_age,
                         int64_t now, struct pull *pull)
{
    pull->unit = choose_unit(table, start, pull->count, now);
    for (size_t i = 0; i < pull->count; i++) {
        const struct swarm_member *member = member_table_at(table, start + i);
        uint16_t print = fingerprint(member, pull->salt);
        uint8_t *entry = &pull->entries[i * PULL_ENTRY_SIZE];
        entry[0] = (uint8_t)(print >> 8);
        entry[1] = (uint8_t)print;
        entry[2] = need_for(member, stale_age, pull->unit, now);
    }
}

void pull_write(const struct membership *membership, const struct outgoing *out, int64_t now,
                struct packet_writer *writer)
{
    const struct member_table *table = &membership->table;
    const struct pace *pace = &membership->pace;
    int64_t room = (int64_t)(writer->limit - writer->size) - PULL_MAX_FIXED_SIZE;
    if (room < PULL_ENTRY_SIZE)
        return;
    /* When half of the members are missing, a short range is enough to fill the answer. */
    bool most_are_missing = 2 * table->alive < pace->reported_size;
    int64_t most = least(room / PULL_ENTRY_SIZE, PULL_MAX_ENTRIES / (most_are_missing ? 2 : 1));
    struct pull pull = {
        .salt = (uint16_t)out->salt,
        .last = UINT64_MAX,
        .flow = membership->flow.fingerprint,
        .count = (size_t)least((int64_t)table->count, most),
    };
    size_t start = member_table_seek(table, out->subject);
    /* While members are missing, they come before fresher news of the rest. */
    int64_t stale_age = pace->is_forming ? pace->timeout / 2 : pace->stale_age;
    if (out->pulls == PULLS_SUBJECT) {
        pull.first = pull.last = out->subject;
        pull.count = 1;
        stale_age = 0;
    } else if (pull.count < table->count) {
        pull.first = member_table_at(table, start)->handle;
        pull.last = member_table_at(table, start + pull.count)->handle - 1;
    }
    list_members(table, start, stale_age, now, &pull);
    packet_add_pull(writer, &pull);
}

/* An answer in the making. */
struct pull_answer {
    const struct membership *membership;
    const struct outgoing *out;
    int64_t now;
    struct packet_writer *writer;
    size_t start, visited; /* In the table. */
    struct pull_offer {
        const struct swarm_member *member;
        int64_t gain;
    } offers[PULL_MAX_ENTRIES]; /* About listed members, the greatest gain first. */
    size_t offer_count;
};

static unsigned listed_need(const struct pull *pull, const struct swarm_member *member)
{
    uint16_t print = fingerprint(member, pull->salt);
    for (size_t i = 0; i < pull->count; i++) {
        const uint8_t *entry = &pull->entries[i * PULL_ENTRY_SIZE];
        if ((entry[0] << 8 | entry[1]) == print)
            return entry[2];
    }
    return UNLISTED;
}

/* By how much the puller's news would become fresher. It is of use if that is above 0. */
static int64_t gain_from(const struct pull_answer *answer, const struct swarm_member *member,
                         unsigned need)
{
    const struct membership *membership = answer->membership;
    if (member->state == MEMBER_LEFT)
        return need < NEED_ANYTHING ? NEVER : 0;
    /* After a timeout the puller has judged for itself. Release 1.0.0 never takes a verdict. */
    if (member->is_convicted && need < NEED_ANYTHING)
        return answer->now - member->failed_at < membership->pace.timeout ? NEVER : 0;
    if (!member_is_present(member) || member->stamp == 0)
        return 0;
    if (need >= NEED_ANYTHING)
        return NEVER;
    /* The margin keeps the very same record from seeming newer by the time in flight. */
    return (int64_t)need * answer->out->pull.unit - (answer->now - member->stamped_at) -
           membership->settings.interval / 2;
}

static void add_offer(struct pull_answer *answer, const struct swarm_member *member, int64_t gain)
{
    if (answer->offer_count == PULL_MAX_ENTRIES)
        return;
    size_t place = answer->offer_count++;
    for (; place > 0 && answer->offers[place - 1].gain < gain; place--)
        answer->offers[place] = answer->offers[place - 1];
    answer->offers[place] = (struct pull_offer){member, gain};
}

static bool is_in_range(const struct pull *pull, const struct swarm_member *member)
{
    return member->handle - pull->first <= pull->last - pull->first;
}

/* Writes up to `most` unlisted members, and notes what it can offer about the listed ones. */
static void add_unlisted(struct pull_answer *answer, size_t most)
{
    const struct member_table *table = &answer->membership->table;
    const struct pull *pull = &answer->out->pull;
    while (answer->visited < table->count && answer->visited < MAX_VISITS && most > 0) {
        const struct swarm_member *member =
            member_table_at(table, answer->start + answer->visited++);
        if (!is_in_range(pull, member))
            break;
        unsigned need = listed_need(pull, member);
        int64_t gain = gain_from(answer, member, need);
        if (member->handle == answer->out->handle || gain <= 0)
            continue;
        if (need != UNLISTED)
            add_offer(answer, member, gain);
        else if (answer->now >= member->lonely_until)
            most = member_write(member, true, answer->now, answer->writer) ? most - 1 : 0;
    }
}

/* Only a seed knows of those who are waiting at it, so it names them in turn to whoever asks. */
static void add_lonely(struct pull_answer *answer, struct lonely_callers *lonely)
{
    const struct member_table *table = &answer->membership->table;
    size_t start = member_table_seek(table, lonely->next);
    for (size_t i = 0; i < table->count && i < MAX_VISITS; i++) {
        const struct swarm_member *member = member_table_at(table, start + i);
        lonely->next = member->handle;
        if (member->handle == answer->out->handle || member->state != MEMBER_ALIVE ||
            answer->now >= member->lonely_until ||
            listed_need(&answer->out->pull, member) != UNLISTED)
            continue;
        if (!member_write(member, true, answer->now, answer->writer))
            break;
    }
}

static bool write_offer(const struct pull_answer *answer, const struct swarm_member *member)
{
    if (member->is_convicted && listed_need(&answer->out->pull, member) < NEED_ANYTHING)
        return member_write_verdict(member, answer->writer);
    return member_write(member, false, answer->now, answer->writer);
}

void pull_answer(const struct membership *membership, const struct outgoing *out,
                 struct lonely_callers *lonely, int64_t now, struct packet_writer *writer)
{
    /* The whole ring has no beginning. A fixed one would starve the end of it. */
    bool whole = out->pull.last - out->pull.first == UINT64_MAX;
    uint64_t first = whole ? hash_mix(out->pull.salt) : out->pull.first;
    struct pull_answer answer = {membership, out, now, writer,
                                 .start = member_table_seek(&membership->table, first)};
    if (now < lonely->until) {
        /* Without one member who is already in, the lonely would form a swarm of their own. */
        add_unlisted(&answer, 1);
        add_lonely(&answer, lonely);
    }
    add_unlisted(&answer, SIZE_MAX);
    for (size_t i = 0; i < answer.offer_count && write_offer(&answer, answer.offers[i].member);)
        i++;
}
