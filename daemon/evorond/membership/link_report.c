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

static enum link_rank rank_of(const struct link_row *row, uint32_t packet_size)
{
    const struct gossip_link *link = &row->link;
    bool is_short = !row->peer->is_by_radio && link->packet_size < packet_size &&
                    link->packet_size < GOSSIP_MAX_PACKET_SIZE;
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
    writer_text(writer, "via", row->peer->is_by_radio ? "radio" : "udp");
    writer_bool(writer, "direct", row->link.is_direct);
    writer_number(writer, "delay", clock_seconds(row->link.delay));
    writer_integer(writer, "packet_size", row->link.packet_size);
    if (row->link.rate != 0)
        writer_integer(writer, "bandwidth", row->link.rate);
    else
        writer_null(writer, "bandwidth");
    writer_end(writer);
}

static void write_radio(const struct radio *radio, int64_t now, struct writer *writer)
{
    if (!radio) {
        writer_null(writer, "radio");
        return;
    }
    struct radio_status status = radio_status(radio, now);
    writer_begin_map(writer, "radio");
    writer_integer(writer, "frames_sent", (int64_t)status.frames_sent);
    writer_integer(writer, "frames_received", (int64_t)status.frames_received);
    writer_integer(writer, "frames_rejected", (int64_t)status.frames_rejected);
    writer_number(writer, "air_share", status.air_share);
    writer_number(writer, "interval", clock_seconds(status.beat));
    writer_end(writer);
}

void link_report_write(const struct bridge *bridge, const struct config *config, int64_t now,
                       struct writer *writer)
{
    const struct gossip *gossip = bridge->gossip;
    struct link_row rows[MAX_LINKS];
    size_t count = 0;
    for (enum link_rank rank = 0; rank < LINK_RANKS; rank++) {
        size_t cursor = 0;
        const struct gossip_peer *peer;
        while (count < MAX_LINKS && (peer = gossip_next_peer(gossip, &cursor))) {
            struct link_row row = {peer, peer->is_by_radio ? radio_link(bridge->radio, peer)
                                                           : gossip_link(gossip, peer, now)};
            if (!peer->held && rank_of(&row, config->gossip.packet_size) == rank)
                rows[count++] = row;
        }
    }
    qsort(rows, count, sizeof *rows, compare_ids);

    writer_begin_list(writer, "links");
    for (size_t i = 0; i < count; i++)
        write_row(&rows[i], writer);
    writer_end(writer);
    writer_integer(writer, "links_omitted", (int64_t)(gossip_status(gossip).alive - 1 - count));
    write_radio(bridge->radio, now, writer);
}

/* No text holds a figure that drifts, because each new text is logged. */
void link_report_warn_of_radio(const struct radio *radio, const struct config *config,
                               const struct reporter *reporter)
{
    struct radio_status status = radio_status(radio, clock_now());
    if (status.is_rejecting)
        reporter_warn(
            reporter,
            "the radio brings noise, or frames that fail to open: check %sthe swarm's name "
            "and the key",
            config->radio.address.kind == CHANNEL_SERIAL ? "the baud rate, " : "");
    if (status.is_shut_out)
        reporter_warn(reporter,
                      "the radio channel is at its limit of %d vehicles, so this one only listens",
                      RADIO_MAX_VEHICLES);
    else if (status.is_unheard)
        reporter_warn(reporter,
                      "no vehicle answers on the radio: check its range, its channel, the "
                      "swarm's name and the key");
    if (status.beat > clock_milliseconds(fmax(config->gossip.timeout, config->gossip.interval)))
        reporter_warn(reporter,
                      "the radio is too slow for this fleet: positions come less often than every "
                      "%g s, and failures are noticed late; use a faster channel%s, or raise "
                      "gossip.timeout to accept that",
                      config->gossip.timeout,
                      config->radio.settings.duty < 100 ? " or a higher radio.duty" : "");
}
