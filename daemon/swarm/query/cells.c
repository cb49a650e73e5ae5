/* neighbours, cell and partition. */
#include <stdlib.h>

#include "daemon/swarm/query/params.h"
#include "daemon/swarm/query/reply.h"

bool reply_neighbours(const struct reply *reply)
{
    struct writer *writer = reply->writer;
    uint32_t key;
    if (!reply_find_placed(reply, &key))
        return false;
    const struct borders *borders = derived_borders(reply->view, key, reply->error);
    if (!borders)
        return false;
    writer_text(writer, "id", reply_id(reply, key));
    writer_begin_list(writer, "neighbours");
    for (size_t i = 0; i < borders->count; i++) {
        const struct view_vehicle *neighbour = reply_vehicle(reply, borders->items[i].key);
        writer_begin_map(writer, NULL);
        writer_text(writer, "id", neighbour->id);
        reply_write_position(reply, neighbour);
        reply_write_age(reply, true, neighbour->fixed_at);
        reply_write_number(reply, "border", borders->items[i].length);
        writer_end(writer);
    }
    writer_end(writer);
    return true;
}

/* A cell and its vehicle. One from the partition names vehicles by the partition's keys. */
struct holding {
    uint32_t key;
    const struct evoron_cell *cell;
    const struct everyone *everyone; /* NULL for a cell from a graph */
};

static uint32_t roster_key(const struct holding *holding, uint32_t key)
{
    return holding->everyone && key != EVORON_NO_KEY ? holding->everyone->keys[key] : key;
}

static bool write_neighbour_ids(const struct reply *reply, const struct holding *holding)
{
    size_t count = evoron_cell_neighbour_count(holding->cell);
    uint32_t *keys = reply_allocate_keys(reply, count);
    if (!keys)
        return false;
    for (size_t i = 0; i < count; i++)
        keys[i] = roster_key(holding, evoron_cell_neighbour(holding->cell, i));
    reply_write_ids(reply, "neighbours", keys, count);
    free(keys);
    return true;
}

static void write_point_if(const struct reply *reply, const char *field, bool exists,
                           struct evoron_point point)
{
    if (exists)
        reply_write_point(reply, field, point);
    else
        writer_null(reply->writer, field);
}

static void write_edges(const struct reply *reply, const struct holding *holding)
{
    writer_begin_list(reply->writer, "edges");
    for (size_t i = 0; i < evoron_cell_edge_count(holding->cell); i++) {
        struct evoron_edge edge = evoron_cell_edge(holding->cell, i);
        writer_begin_map(reply->writer, NULL);
        writer_text(reply->writer, "neighbour",
                    reply_id(reply, roster_key(holding, edge.neighbour)));
        write_point_if(reply, "from", edge.has_from, edge.from);
        write_point_if(reply, "to", edge.has_to, edge.to);
        writer_end(reply->writer);
    }
    writer_end(reply->writer);
}

static bool write_cell(const struct reply *reply, const struct holding *holding)
{
    uint32_t key = roster_key(holding, holding->key);
    const struct shape *shape = derived_clip(reply->view, key, holding->cell, reply->error);
    if (!shape)
        return false;
    uint32_t head = roster_key(holding, evoron_cell_shadowed_by(holding->cell));
    struct evoron_point centroid = {0};
    double area = shape_measure(shape, &centroid);

    writer_text(reply->writer, "id", reply_id(reply, key));
    reply_write_position(reply, reply_vehicle(reply, key));
    if (!write_neighbour_ids(reply, holding))
        return false;
    writer_text(reply->writer, "shadowed_by", reply_id(reply, head));
    write_edges(reply, holding);
    shape_write(shape, reply->writer, "polygon");
    reply_write_number(reply, "area", area);
    write_point_if(reply, "centroid", area > 0, centroid);
    reply_write_members(reply);
    return true;
}

bool reply_cell(const struct reply *reply)
{
    struct holding holding = {0};
    if (!reply_find_placed(reply, &holding.key))
        return false;
    holding.cell = derived_cell(reply->view, holding.key, reply->error);
    return holding.cell && write_cell(reply, &holding);
}

static bool write_cells(const struct reply *reply, const struct everyone *everyone,
                        struct evoron_cell *cell)
{
    writer_begin_list(reply->writer, "cells");
    for (uint32_t key = 0; key < everyone->count; key++) {
        writer_begin_map(reply->writer, NULL);
        if (!view_succeeded(evoron_partition_cell(everyone->partition, key, cell), reply->error) ||
            !write_cell(reply, &(struct holding){key, cell, everyone}))
            return false;
        writer_end(reply->writer);
    }
    writer_end(reply->writer);
    return true;
}

bool reply_partition(const struct reply *reply)
{
    const struct area *area = reply->view->settings.area;
    bool wants_water = false;
    if (!params_flag(reply->query->params, "water", &wants_water, reply->error))
        return false;
    if (wants_water && area)
        shape_write(area_shape(area), reply->writer, "water");
    else if (wants_water)
        writer_null(reply->writer, "water");

    const struct everyone *everyone = derived_everyone(reply->view, reply->error);
    if (!everyone)
        return false;
    struct evoron_cell *cell = evoron_cell_create();
    bool written = cell ? write_cells(reply, everyone, cell) : error_no_memory(reply->error);
    evoron_cell_destroy(cell);
    return written;
}
