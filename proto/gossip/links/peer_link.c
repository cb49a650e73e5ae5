#include "proto/gossip/links/peer_link.h"

#include "proto/gossip/values/times.h"

enum {
    /* An echo in so many datagrams adds less than one byte to each. */
    ECHO_PERIOD = 16,
    /* A count that covers more datagrams than this tells of an outage, and not of loss. */
    LONGEST_COUNT = 4 * ECHO_PERIOD,
    /* So many may have been on their way when the last count was made. */
    MOST_IN_FLIGHT = 4,
    /* A satellite takes this long there and back. More is a queue, even if it never was less. */
    LONGEST_DISTANCE = 2000,
};

/* That loss alone gets a link's datagrams shortened, with a warning that sends someone looking. */
static const double risk_of_false_limit = 1e-6;

struct peer_link link_untried(void)
{
    struct peer_link link = {
        .heard_at = LONG_AGO,
        .tried_at = LONG_AGO,
        .throttle = throttle_open(),
        .size = size_limit_none(),
    };
    link_restart(&link);
    return link;
}

void link_restart(struct peer_link *link)
{
    link->heard_clock = 0;
    link->tries = link->sent_since_its_echo = link->received = link->echoed_count = 0;
    /* The first datagram is full with the profile, so the second has the first echo. */
    link->sent_since_own_echo = ECHO_PERIOD - 1;
    link->transit = transit_unknown();
}

static void note_newest(struct peer_link *link, int64_t clock, int64_t now)
{
    transit_note_arrival(&link->transit, clock, link->heard_at, now);
    link->heard_at = now;
    link->heard_clock = clock;
    link->tries = 0;
}

int64_t link_note_carried(struct peer_link *link, int64_t clock, int64_t now)
{
    if (clock > link->heard_clock)
        note_newest(link, clock, now);
    return transit_time(&link->transit, clock, now);
}

static void count_losses(struct peer_link *link, const struct echo *echo, struct loss *loss,
                         int64_t now)
{
    unsigned patience = loss_tries(loss_of_round_trip(loss), risk_of_false_limit);
    bool may_be_too_long = size_limit_note_echo(&link->size, echo, patience, now);
    unsigned sent = link->sent_since_its_echo;
    unsigned arrived = (uint8_t)(echo->count - link->echoed_count);
    if (may_be_too_long && sent > arrived)
        sent--;
    if (sent <= LONGEST_COUNT && arrived <= sent + MOST_IN_FLIGHT)
        loss_note(loss, sent, arrived);
    link->sent_since_its_echo = 0;
    link->echoed_count = echo->count;
}

/* Returns the time that the echo spent in queues, there and back. */
static int64_t time_echo(struct peer_link *link, const struct link_arrival *arrival,
                         const struct gossip_settings *settings)
{
    int64_t round_trip = arrival->own_clock - arrival->echo->clock;
    transit_note_echo(&link->transit, arrival->clock, arrival->now - round_trip);
    int64_t quickest = transit_round_trip(&link->transit);
    throttle_note_outbound(&link->throttle, round_trip - quickest - link->transit.delay, settings,
                           arrival->now);
    return round_trip - least(quickest, LONGEST_DISTANCE);
}

void link_note_arrival(struct peer_link *link, const struct link_arrival *arrival,
                       const struct gossip_settings *settings, struct loss *loss)
{
    link->received++;
    size_limit_note_received(&link->size, arrival->length, arrival->now);
    if (arrival->clock > link->heard_clock) {
        note_newest(link, arrival->clock, arrival->now);
    } else if (arrival->clock < link->heard_clock || arrival->now - link->heard_at > ONE_SECOND) {
        return;
    }
    /* An echo from the future is of a former generation's clock. */
    if (arrival->echo && arrival->echo->clock <= arrival->own_clock) {
        count_losses(link, arrival->echo, loss, arrival->now);
        throttle_note_queue(&link->throttle, time_echo(link, arrival, settings), settings,
                            arrival->now);
    } else {
        throttle_note_queue(&link->throttle, link->transit.delay, settings, arrival->now);
    }
}

static void count_up(uint8_t *count)
{
    if (*count < UINT8_MAX)
        ++*count;
}

void link_note_sent(struct peer_link *link, size_t length, size_t cost, bool has_echo,
                    int64_t interval, int64_t now)
{
    if (now - link->tried_at >= interval) {
        link->tried_at = now;
        count_up(&link->tries);
    }
    link->sent++;
    if (has_echo)
        link->sent_since_own_echo = 0;
    count_up(&link->sent_since_own_echo);
    count_up(&link->sent_since_its_echo);
    size_limit_note_sent(&link->size, length);
    throttle_spend(&link->throttle, cost, now);
}

/* The peer is told before the queue counts as long, so that it has a sample to compare with. */
bool link_is_delayed(const struct peer_link *link)
{
    return link->transit.delay > THROTTLE_LONG_QUEUE / 2 ||
           transit_round_trip(&link->transit) > TRANSIT_UNCOUNTED;
}

bool link_make_echo(const struct peer_link *link, bool is_exchange, int64_t now, struct echo *echo)
{
    bool is_due = is_exchange || link->sent_since_own_echo >= ECHO_PERIOD || link_is_delayed(link);
    if (!is_due || link->heard_clock == 0)
        return false;
    *echo = (struct echo){.clock = transit_echo(&link->transit, now), .count = link->received};
    size_limit_write_echo(&link->size, now, echo);
    return true;
}

/* On a slowed link, no datagram takes more than a second unless the shortest does. */
uint32_t link_packet_size(const struct peer_link *link, const struct gossip_settings *settings,
                          int64_t now)
{
    int64_t size = least(settings->packet_size, size_limit_at(&link->size, now));
    if (link->throttle.rate != 0)
        size = least(size, greatest(link->throttle.rate, GOSSIP_MIN_PACKET_SIZE));
    return (uint32_t)size;
}
