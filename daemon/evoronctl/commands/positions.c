/* No method lists every position, so this joins the own one of `status` with those of `peers`. */
#include <string.h>

#include "daemon/common/render/formats/rows.h"
#include "daemon/common/render/tree.h"
#include "daemon/evoronctl/commands/commands.h"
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

static bool show(struct invocation *invocation, const struct evoron_value *positions)
{
    if (!options_have(&invocation->options, OPTION_TSV))
        return invocation_print(invocation, positions, report_positions);
    terminal_clear_progress(&invocation->progress);
    rows_tsv_positions(stdout, positions);
    return true;
}

bool positions_run(struct invocation *invocation)
{
    const struct evoron_value *status = invocation_status(invocation);
    struct evoron_message *peers = status ? invocation_ask(invocation, "peers") : NULL;
    struct evoron_message *joined =
        peers ? join(status, tree_get(evoron_message_value(peers), "peers"), &invocation->error)
              : NULL;
    bool shown = joined && show(invocation, evoron_message_value(joined));
    evoron_message_destroy(joined);
    evoron_message_destroy(peers);
    return shown;
}
