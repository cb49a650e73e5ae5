#include "proto/gossip/schedule/exchange.h"

#include "proto/gossip/membership/descriptions.h"
#include "proto/gossip/values/times.h"
#include "proto/gossip/wire/hash.h"

enum {
    /* For so long every packet has a summary, which outlasts a lost beat or two. */
    UNSETTLED_INTERVALS = 3,
    /* After that one in so many has, which costs under a byte for each. */
    SUMMARY_PERIOD = 16,
    /* Each pull in vain puts off the next by half a period more, up to so many halves. */
    MOST_WAITS = 3,
    /* With more, a long transfer would use up the savings from which a new position is sent. */
    BUDGET_DIVISOR = 2,
    /* News rides for half an interval, and takes no more of a datagram than a pull and an answer.
     */
    NEWS_DIVISOR = 2,
    NEWS_SIZE = 320,
    /* A range is split into about a part for each author, which costs a 16th of listing them. */
    FEWEST_PARTS = 16,
    MOST_PARTS = 512,
};

struct store_exchange exchange_start(struct membership *membership, struct store *store)
{
    return (struct store_exchange){membership,
                                   store,
                                   .unsettled_at = LONG_AGO,
                                   .free_at = LONG_AGO,
                                   .pulled_at = LONG_AGO,
                                   .news_until = LONG_AGO};
}

void exchange_note_change(struct store_exchange *exchange, uint64_t author)
{
    for (size_t i = 0; i < exchange->news_count; i++) {
        if (exchange->news[i].author == author)
            return;
    }
    if (exchange->news_count < MAX_NEWS_AUTHORS)
        exchange->news[exchange->news_count++] = store_line_of(exchange->store, author, 0);
}

void exchange_keep_time(struct store_exchange *exchange, bool has_news, int64_t now)
{
    if (has_news && exchange->news_until == LONG_AGO)
        exchange->news_until = now + exchange->membership->settings.interval / NEWS_DIVISOR;
    if (now >= exchange->news_until && !has_news) {
        exchange->news_count = 0;
        exchange->news_until = LONG_AGO;
    }
}

static void hear_summary(struct store_exchange *exchange, const struct store_summary *summary,
                         const struct outgoing *peer, int64_t now)
{
    if (summary->digest == store_summarise(exchange->store).digest) {
        /* An answer ends with a summary, which so tells that there is no more. */
        if (exchange->source.handle == peer->handle) {
            exchange->owed = OWES_NO_PULL;
            exchange->tries = 0;
            exchange->search.count = exchange->asked = exchange->answered = 0;
        }
        return;
    }
    exchange->unsettled_at = now;
    /* Always to take the first or the last could mean always to take one that is deaf. */
    if (exchange->owed == OWES_NEXT_PULL ||
        (exchange->owed == OWES_FIRST_PULL && hash_draw(&exchange->membership->random) % 2 == 0))
        return;
    exchange->owed = OWES_FIRST_PULL;
    exchange->source = *peer;
    exchange->hint = summary->hint;
}

/*
 * One that comes back for more goes first. It so gets ahead and serves the others, who would else
 * all take the same bytes from here. When the list is full, the last is left to try again.
 */
static void hear_pull(struct store_exchange *exchange, const struct store_pull *pull,
                      const struct outgoing *peer)
{
    struct outgoing *answers = exchange->answers;
    size_t index = 0;
    while (index < exchange->answer_count && answers[index].handle != peer->handle)
        index++;
    if (index == exchange->answer_count && index < MAX_STORE_ANSWERS)
        exchange->answer_count++;
    if (peer->handle == exchange->served) {
        memmove(answers + 1, answers, (index - (index == MAX_STORE_ANSWERS)) * sizeof *answers);
        index = 0;
    }
    if (index < MAX_STORE_ANSWERS)
        answers[index] = (struct outgoing){peer->to, peer->handle, .if_useful = true,
                                           .for_store = ANSWERS_STORE, .store_pull = *pull};
}

static void drop_answered(struct store_exchange *exchange)
{
    store_search_advance(&exchange->search, exchange->answered);
    exchange->asked = exchange->answered = 0;
}

static void hear_digests(struct store_exchange *exchange, const struct store_digests *digests,
                         const struct outgoing *peer)
{
    drop_answered(exchange);
    if (!store_search_narrow(&exchange->search, exchange->store, digests))
        return;
    exchange->owed = OWES_NEXT_PULL;
    exchange->source = *peer;
}

/* An answer may have been cut short, so the next pull goes on from the last author in it. */
static void resume_at(struct store_exchange *exchange, uint64_t author)
{
    exchange->hint = (uint16_t)(author >> STORE_HINT_SHIFT);
    for (size_t i = exchange->asked; i-- > 0;) {
        if (store_range_has(exchange->search.ranges[i], author))
            exchange->answered = i;
    }
}

static bool hear_answer(struct store_exchange *exchange, const struct item *item,
                        const struct outgoing *peer, int64_t now)
{
    struct store *store = exchange->store;
    uint64_t edition = store->edition;
    enum store_outcome outcome = item->kind == ITEM_PIECE
                                     ? store_take_piece(store, &item->piece, now)
                                     : store_forget(store, item->gap);
    descriptions_note_outcome(exchange->membership, store, outcome, edition, now);
    if (outcome != STORE_TAKEN)
        return outcome != STORE_NO_MEMORY;
    resume_at(exchange, store->latest);
    exchange->owed = OWES_NEXT_PULL;
    exchange->tries = 0;
    exchange->source = *peer;
    return true;
}

bool exchange_hear(struct store_exchange *exchange, const struct item *item,
                   const struct outgoing *reply, int64_t now)
{
    if (item->kind == ITEM_PIECE || item->kind == ITEM_GAP)
        return hear_answer(exchange, item, reply, now);
    if (item->kind == ITEM_STORE_PULL)
        hear_pull(exchange, &item->store_pull, reply);
    else if (item->kind == ITEM_DIGESTS)
        hear_digests(exchange, &item->digests, reply);
    else
        hear_summary(exchange, &item->summary, reply, now);
    return true;
}

/* One that is ahead of its peers pulls in vain, and must leave its budget to the answers. */
static int64_t pull_due_at(const struct store_exchange *exchange)
{
    int64_t wait = least(exchange->tries, MOST_WAITS) * exchange->membership->pace.period / 2;
    if (exchange->owed == OWES_FIRST_PULL)
        return exchange->pulled_at + wait;
    return exchange->owed == OWES_NEXT_PULL ? LONG_AGO : NEVER;
}

bool exchange_take_pull(struct store_exchange *exchange, int64_t now, struct outgoing *out,
                        int64_t *wake_at)
{
    if (now < pull_due_at(exchange)) {
        *wake_at = least(*wake_at, pull_due_at(exchange));
        return false;
    }
    drop_answered(exchange);
    if (exchange->search.count == 0)
        store_search_begin(&exchange->search, exchange->hint);
    *out =
        (struct outgoing){exchange->source.to, exchange->source.handle, .for_store = PULLS_STORE};
    exchange->tries++;
    exchange->owed = OWES_NO_PULL;
    exchange->pulled_at = now;
    return true;
}

bool exchange_take_answer(struct store_exchange *exchange, int64_t now, struct outgoing *out,
                          int64_t *wake_at)
{
    if (exchange->answer_count == 0)
        return false;
    if (now < exchange->free_at) {
        *wake_at = least(*wake_at, exchange->free_at);
        return false;
    }
    *out = exchange->answers[0];
    memmove(exchange->answers, exchange->answers + 1, --exchange->answer_count * sizeof *out);
    return true;
}

void exchange_note_sent(struct store_exchange *exchange, const struct outgoing *out, size_t asked,
                        size_t cost, int64_t now)
{
    if (out->for_store == PULLS_STORE)
        exchange->asked = exchange->answered = asked;
    if (out->for_store != ANSWERS_STORE)
        return;
    exchange->served = out->handle;
    exchange->free_at = now + (int64_t)cost * BUDGET_DIVISOR * ONE_SECOND /
                                  exchange->membership->settings.bandwidth;
}

static bool write_piece(void *writer, const struct store_piece *piece)
{
    return packet_add_piece(writer, piece);
}

static bool write_gap(void *writer, const struct store_gap *gap)
{
    return packet_add_gap(writer, gap);
}

static void write_news(const struct store_exchange *exchange, int64_t now,
                       struct packet_writer *writer)
{
    size_t limit = writer->limit;
    writer->limit = (size_t)least((int64_t)limit, (int64_t)writer->size + NEWS_SIZE);
    for (const struct store_line *line = exchange->news;
         line < exchange->news + exchange->news_count; line++)
        store_answer_line(exchange->store, line, 0, now,
                          &(struct store_sink){write_piece, write_gap, writer});
    writer->limit = limit;
}

static size_t room_beyond(const struct packet_writer *writer, size_t fixed_size)
{
    return (size_t)greatest((int64_t)(writer->limit - writer->size) - (int64_t)fixed_size, 0);
}

static void write_digests(const struct store *store, const struct store_pull *pull,
                          struct packet_writer *writer)
{
    size_t room = room_beyond(writer, STORE_DIGESTS_MAX_FIXED_SIZE);
    int64_t wanted = greatest((int64_t)store_span_of(store, pull->split).count, FEWEST_PARTS);
    size_t parts = MOST_PARTS;
    while (parts > 0 &&
           (parts > room || (int64_t)parts > wanted || !store_range_can_split(pull->split, parts)))
        parts /= 2;
    if (parts == 0)
        return;
    uint8_t bytes[MOST_PARTS];
    struct store_digests digests = store_digest_parts(store, pull->split, parts, pull->salt, bytes);
    packet_add_digests(writer, &digests);
}

/* Entries may well end the difference, so digests go only in an answer that has none. */
static void write_answer(const struct store *store, const struct store_pull *pull, int64_t now,
                         struct packet_writer *writer)
{
    size_t size = writer->size;
    store_answer(store, pull, now, &(struct store_sink){write_piece, write_gap, writer});
    if (pull->split != 0 && writer->size == size)
        write_digests(store, pull, writer);
}

static size_t write_pull(const struct store_exchange *exchange, uint16_t salt,
                         struct packet_writer *writer)
{
    struct store_pull pull = store_make_pull(exchange->store, &exchange->search,
                                             room_beyond(writer, STORE_PULL_MAX_FIXED_SIZE), salt);
    if (!packet_add_store_pull(writer, &pull))
        return 0;
    bool lists_all = pull.range_count > 0 && pull.ranges[0] == STORE_ALL_AUTHORS;
    return lists_all ? exchange->search.count : pull.range_count + (pull.split != 0);
}

size_t exchange_write(const struct store_exchange *exchange, const struct outgoing *out,
                      int64_t now, struct packet_writer *writer)
{
    if (out->for_store == PULLS_STORE)
        return write_pull(exchange, (uint16_t)out->salt, writer);
    if (out->for_store == ANSWERS_STORE)
        write_answer(exchange->store, &out->store_pull, now, writer);
    else if (!out->if_useful)
        write_news(exchange, now, writer);
    return 0;
}

void exchange_write_summary(const struct store_exchange *exchange, const struct outgoing *out,
                            int64_t now, struct packet_writer *writer)
{
    struct store_summary summary = store_summarise(exchange->store);
    bool is_unsettled = now - exchange->unsettled_at <
                        UNSETTLED_INTERVALS * exchange->membership->settings.interval;
    /* Whoever needs the profile is new or has been away. */
    bool is_due =
        out->with_profile || out->for_store == ANSWERS_STORE || out->salt % SUMMARY_PERIOD == 0;
    if (is_unsettled || (is_due && summary.digest != 0))
        packet_add_summary(writer, &summary);
}
