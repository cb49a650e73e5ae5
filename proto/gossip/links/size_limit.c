#include "proto/gossip/links/size_limit.h"

#include "proto/gossip/values/times.h"

enum {
    /* Several echoes fall within this time, so that the loss of one hides nothing. */
    RECEIVED_MEMORY = 20 * ONE_SECOND,
    /* Finding a limit again costs a few datagrams, which is little once in five minutes. */
    LIMIT_LIFE = 300 * ONE_SECOND,
    /* Fewer in a row happen by chance before the loss has been measured. */
    LEAST_MISSES = 8,
};

struct size_limit size_limit_none(void)
{
    return (struct size_limit){.until = LONG_AGO, .received_at = LONG_AGO};
}

uint16_t size_limit_at(const struct size_limit *size, int64_t now)
{
    return now < size->until ? size->limit : GOSSIP_MAX_PACKET_SIZE;
}

void size_limit_note_sent(struct size_limit *size, size_t length)
{
    size->sent = (uint16_t)greatest(size->sent, (int64_t)length);
}

static uint16_t longest_received(const struct size_limit *size, int64_t now)
{
    return now - size->received_at < RECEIVED_MEMORY ? size->received : 0;
}

void size_limit_note_received(struct size_limit *size, size_t length, int64_t now)
{
    if (length <= GOSSIP_MIN_PACKET_SIZE || length < longest_received(size, now))
        return;
    size->received = (uint16_t)length;
    size->received_at = now;
}

static void impose(struct size_limit *size, int64_t limit, bool is_hearsay, int64_t now)
{
    size->limit = (uint16_t)greatest(limit, GOSSIP_MIN_PACKET_SIZE);
    size->until = now + LIMIT_LIFE;
    size->is_hearsay = is_hearsay;
    size->misses = 0;
}

bool size_limit_note_echo(struct size_limit *size, const struct echo *echo, unsigned patience,
                          int64_t now)
{
    uint16_t sent = size->sent;
    size->sent = 0;
    if (echo->limit != 0 && echo->limit < size_limit_at(size, now))
        impose(size, echo->limit, true, now);
    if (echo->longest >= size->doubted)
        size->misses = 0;
    if (sent <= GOSSIP_MIN_PACKET_SIZE || sent <= echo->longest || sent > size_limit_at(size, now))
        return false;
    size->doubted = size->misses == 0 ? sent : (uint16_t)least(size->doubted, sent);
    if (++size->misses >= greatest(patience, LEAST_MISSES))
        impose(size, greatest(size->doubted / 2, echo->longest), false, now);
    return true;
}

/* Hearsay is not sent back, or the two ends would keep a limit up between them for ever. */
void size_limit_write_echo(const struct size_limit *size, int64_t now, struct echo *echo)
{
    echo->longest = longest_received(size, now);
    echo->limit = now < size->until && !size->is_hearsay ? size->limit : 0;
}
