/*
 * When the store's summaries, pulls and answers go out as datagrams. A summary rides on other
 * packets. One that differs draws a pull, and an answer that was of use draws the next at once.
 * A short change also rides on the record that tells of it, which spares most peers the pull.
 */
#ifndef EVORON_PROTO_GOSSIP_SCHEDULE_EXCHANGE_H
#define EVORON_PROTO_GOSSIP_SCHEDULE_EXCHANGE_H

#include "proto/gossip/schedule/outgoing.h"
#include "proto/gossip/store/reconcile.h"

enum { MAX_STORE_ANSWERS = 8, MAX_NEWS_AUTHORS = 3 };

struct store_exchange {
    struct membership *membership;
    struct store *store;
    int64_t unsettled_at; /* When the store last changed, or another was seen to differ. */
    int64_t free_at;      /* When the store's share of the budget allows another answer. */

    enum { OWES_NO_PULL, OWES_FIRST_PULL, OWES_NEXT_PULL } owed;
    struct outgoing source; /* Whom to pull from. */
    uint16_t hint;          /* From its summary, or the author that it last told of. */
    struct store_search search;
    size_t asked, answered; /* Of its first ranges: those in the last pull, and those done with. */
    int64_t pulled_at;
    unsigned tries; /* Pulls since an answer was of use, or the source agreed. */

    struct outgoing answers[MAX_STORE_ANSWERS]; /* In the order of serving. */
    size_t answer_count;
    uint64_t served; /* The handle of the last that was sent one. */

    /* What this vehicle has just changed: for each author, what a peer that was up to date has. */
    struct store_line news[MAX_NEWS_AUTHORS];
    size_t news_count;
    int64_t news_until;
};

struct store_exchange exchange_start(struct membership *membership, struct store *store);

/* This vehicle is about to write or forget an entry of that author's. */
void exchange_note_change(struct store_exchange *exchange, uint64_t author);

/* Call at each step, and say whether there was such a change since the last. */
void exchange_keep_time(struct store_exchange *exchange, bool has_news, int64_t now);

/* Takes one of the store's items, from the vehicle to which `reply` goes. False without memory. */
bool exchange_hear(struct store_exchange *exchange, const struct item *item,
                   const struct outgoing *reply, int64_t now);

/* Each takes the next one. If one is owed but not yet due, it lowers `*wake_at` to then. */
bool exchange_take_pull(struct store_exchange *exchange, int64_t now, struct outgoing *out,
                        int64_t *wake_at);
bool exchange_take_answer(struct store_exchange *exchange, int64_t now, struct outgoing *out,
                          int64_t *wake_at);
void exchange_note_sent(struct store_exchange *exchange, const struct outgoing *out, size_t asked,
                        size_t cost, int64_t now);

/*
 * The pull or the answer if the packet is one, and otherwise any news. Returns how many ranges it
 * asked about, for exchange_note_sent.
 */
size_t exchange_write(const struct store_exchange *exchange, const struct outgoing *out,
                      int64_t now, struct packet_writer *writer);

/* The summary, if this packet is to have one. */
void exchange_write_summary(const struct store_exchange *exchange, const struct outgoing *out,
                            int64_t now, struct packet_writer *writer);

#endif
