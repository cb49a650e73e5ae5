#include "daemon/evorond/membership/link_report.h"

#include <stdlib.h>
#include <string.h>

#include "daemon/evorond/service/clock.h"

enum { MAX_LINKS = 64 }; /* `status` is answered on the loop, and must stay short */

/* The first are the last to be left out. */
enum link_rank {
    LINK_LIMITED,
    LINK_DIRECT,
    LINK_RELAYED,
    LINK_RANKS,
};

struct link_row {
    const struct gossip_peer *peer;
    struct gossip_link link;
};

static enum link_rank rank_of(const struct gossip_link *link, uint32_t packet_size)
{
    bool is_short = link->packet_size < packet_size && link->packet_size < GOSSIP_MAX_PACKET_SIZE;
    if (is_short || link->rate != 0)
        return LINK_LIMITED;
    return link->is_direct ? LINK_DIRECT : LINK_RELAYED;
}

static int compare_ids(const void *left, const void *right)
{
    const struct link_row *a = left, *b = right;
    return strcmp(a->peer->id, b->peer->id);
}

static void write_row(const struct link_row *row, struct writer *writer)
{
    writer_begin_map(writer, NULL);
    writer_text(writer, "id", row->peer->id);
    writer_bool(writer, "direct", row->link.is_direct);
    writer_number(writer, "delay", clock_seconds(row->link.delay));
    writer_integer(writer, "packet_size", row->link.packet_size);
    if (row->link.rate != 0)
        writer_integer(writer, "bandwidth", row->link.rate);
    else
        writer_null(writer, "bandwidth");
    writer_end(writer);
}

void link_report_write(const struct gossip *gossip, uint32_t packet_size, int64_t now,
                       struct writer *writer)
{
    struct link_row rows[MAX_LINKS];
    size_t count = 0;
    for (enum link_rank rank = 0; rank < LINK_RANKS; rank++) {
        size_t cursor = 0;
        const struct gossip_peer *peer;
        while (count < MAX_LINKS && (peer = gossip_next_peer(gossip, &cursor))) {
            struct link_row row = {peer, gossip_link(gossip, peer, now)};
            if (!peer->held && rank_of(&row.link, packet_size) == rank)
                rows[count++] = row;
        }
    }
    qsort(rows, count, sizeof *rows, compare_ids);

    writer_begin_list(writer, "links");
    for (size_t i = 0; i < count; i++)
        write_row(&rows[i], writer);
    writer_end(writer);
    writer_integer(writer, "links_omitted", (int64_t)(gossip_status(gossip).alive - 1 - count));
}
