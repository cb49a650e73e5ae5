/* No method lists every position, so this joins the own one of `status` with those of `peers`. */
#include <string.h>

#include "daemon/evoronctl/command.h"
#include "daemon/render/formats/tsv.h"
#include "daemon/render/reply/tree.h"
#include "daemon/render/text/listing.h"
#include "daemon/render/text/units.h"
#include "proto/tree/message.h"
#include "proto/tree/writer.h"

static void copy_point(struct writer *writer, const char *key, const struct evoron_value *point)
{
    if (!point) {
        writer_null(writer, key);
        return;
    }
    writer_begin_map(writer, key);
    TREE_EACH (coordinate, point)
        if (evoron_value_key(point, coordinate.index))
            writer_number(writer, evoron_value_key(point, coordinate.index),
                          evoron_value_number(coordinate.value));
    writer_end(writer);
}

static void copy_if_placed(struct writer *writer, const struct evoron_value *vehicle)
{
    const struct evoron_value *position = tree_get(vehicle, "position");
    if (!position)
        return;
    writer_begin_map(writer, NULL);
    writer_text(writer, "id", tree_id(vehicle));
    copy_point(writer, "position", position);
    writer_end(writer);
}

static struct evoron_message *join(const struct evoron_value *status,
                                   const struct evoron_value *peers, struct error *error)
{
    struct writer writer = {0};
    const struct evoron_value *own = status;
    writer_begin_map(&writer, NULL);
    copy_point(&writer, "origin", tree_get(status, "origin"));
    writer_begin_list(&writer, "vehicles");
    TREE_EACH (peer, peers) {
        if (own && strcmp(tree_id(own), tree_id(peer.value)) < 0) {
            copy_if_placed(&writer, own);
            own = NULL;
        }
        copy_if_placed(&writer, peer.value);
    }
    copy_if_placed(&writer, own);
    writer_end(&writer);
    writer_end(&writer);

    struct evoron_message *joined =
        writer_check(&writer, error) ? message_decode(writer.data, writer.size, error) : NULL;
    writer_free(&writer);
    return joined;
}

static bool print_positions(struct session *session, const struct evoron_value *reply)
{
    if (options_have(&session->options, OPTION_TSV)) {
        tsv_print_positions(reply);
        return true;
    }
    const struct evoron_value *vehicles = tree_get(reply, "vehicles");
    bool has_origin = tree_get(reply, "origin") != NULL;
    struct listing listing;
    listing_begin(&listing,
                  has_origin ? "VEHICLE\tEAST\tNORTH\tPOSITION" : "VEHICLE\tEAST\tNORTH\t", "<>><");
    TREE_EACH (vehicle, vehicles) {
        const struct evoron_value *position = tree_get(vehicle.value, "position");
        listing_add(&listing, "%s\t%.1f m\t%.1f m\t%s\n", tree_id(vehicle.value),
                    tree_number(position, "east"), tree_number(position, "north"),
                    has_origin ? units_place(position).text : "");
    }
    return listing_end(&listing, &session->error);
}

bool positions_run(struct session *session)
{
    const struct evoron_value *status = session_status(session);
    struct evoron_message *peers = status ? session_ask(session, "peers") : NULL;
    struct evoron_message *joined =
        peers ? join(status, tree_get(evoron_message_value(peers), "peers"), &session->error)
              : NULL;
    bool shown = joined && session_print(session, evoron_message_value(joined), print_positions);
    evoron_message_destroy(joined);
    evoron_message_destroy(peers);
    return shown;
}
