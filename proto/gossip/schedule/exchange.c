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
};

/* Steps of the golden ratio leave no long stretch of the ring unvisited. */
static const uint64_t GOLDEN_STEP = 0x9e3779b97f4a7c15;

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
        exchange->news[exchange->news_count++] =
            store_find(exchange->store, author)
                ? store_make_pull(exchange->store, author, 1, false, 0).lines[0]
                : (struct store_line){.author = author};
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
    else
        hear_summary(exchange, &item->summary, reply, now);
    return true;
}

/*
 * A pull may list only some authors. It begins at the likeliest, and failing that anywhere. Not all
 * are for what is known to be lacking, since that may never come.
 */
static struct outgoing next_pull(struct store_exchange *exchange)
{
    struct outgoing pull = {exchange->source.to, exchange->source.handle, .for_store = PULLS_STORE};
    bool is_blind = ++exchange->tries % 2 == 0;
    if (exchange->owed == OWES_NEXT_PULL)
        pull.subject = exchange->store->latest;
    else if (is_blind)
        pull.subject = exchange->sweep += GOLDEN_STEP;
    else
        pull.subject = (uint64_t)exchange->hint << STORE_HINT_SHIFT;
    if (!is_blind && store_is_wanting(exchange->store))
        pull.for_store = PULLS_WANTED;
    return pull;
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
    *out = next_pull(exchange);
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

void exchange_note_sent(struct store_exchange *exchange, const struct outgoing *out, size_t cost,
                        int64_t now)
{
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
        store_answer(exchange->store,
                     &(struct store_pull){0, line->author, line->author, 1, {*line}}, now,
                     &(struct store_sink){write_piece, write_gap, writer});
    writer->limit = limit;
}

void exchange_write(const struct store_exchange *exchange, const struct outgoing *out, int64_t now,
                    struct packet_writer *writer)
{
    size_t room = writer->limit - writer->size;
    if (out->for_store == ANSWERS_STORE) {
        store_answer(exchange->store, &out->store_pull, now,
                     &(struct store_sink){write_piece, write_gap, writer});
    } else if (out->for_store != LEAVES_STORE) {
        struct store_pull pull = store_make_pull(
            exchange->store, out->subject, (room - STORE_PULL_MAX_FIXED_SIZE) / STORE_LINE_SIZE,
            out->for_store == PULLS_WANTED, (uint16_t)out->salt);
        for (size_t i = 0; i < pull.count; i++)
            pull.lines[i] = store_ask_age(exchange->store, pull.lines[i], pull.salt);
        packet_add_store_pull(writer, &pull);
    } else if (!out->if_useful) {
        write_news(exchange, now, writer);
    }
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
