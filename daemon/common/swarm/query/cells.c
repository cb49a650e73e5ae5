/* neighbours, cell, partition and station. */
#include <math.h>

#include "daemon/common/swarm/query/params.h"
#include "daemon/common/swarm/query/reply.h"

/* A vehicle that is not in service has no water, and so no neighbours. */
static struct engine_cell no_cell(uint32_t key)
{
    static const struct multipolygon NO_WATER;
    return (struct engine_cell){.key = key, .shadowed_by = EVORON_NO_KEY, .shape = &NO_WATER};
}

static bool find_cell(const struct reply *reply, struct engine_cell *cell)
{
    uint32_t key;
    if (!reply_find_placed(reply, &key))
        return false;
    *cell = no_cell(key);
    return !scene_is_serving(reply->scene, key) ||
           reply->engine->kind->cell(reply->engine, key, cell, reply->error);
}

bool reply_neighbours(const struct reply *reply)
{
    struct writer *writer = reply->writer;
    uint32_t key;
    if (!reply_find_placed(reply, &key))
        return false;
    const struct engine_borders *borders =
        scene_is_serving(reply->scene, key)
            ? reply->engine->kind->borders(reply->engine, key, reply->error)
            : &(struct engine_borders){0};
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

static void write_point_if(const struct reply *reply, const char *field, bool exists,
                           struct evoron_point point)
{
    if (exists)
        reply_write_point(reply, field, point);
    else
        writer_null(reply->writer, field);
}

static void write_edges(const struct reply *reply, const struct engine_cell *cell)
{
    writer_begin_list(reply->writer, "edges");
    for (size_t i = 0; i < cell->edge_count; i++) {
        const struct evoron_edge *edge = &cell->edges[i];
        writer_begin_map(reply->writer, NULL);
        writer_text(reply->writer, "neighbour", reply_id(reply, edge->neighbour));
        write_point_if(reply, "from", edge->has_from, edge->from);
        write_point_if(reply, "to", edge->has_to, edge->to);
        writer_end(reply->writer);
    }
    writer_end(reply->writer);
}

static void write_cell(const struct reply *reply, const struct engine_cell *cell)
{
    struct evoron_point centroid = {0};
    double area = multipolygon_measure(cell->shape, &centroid);
    writer_text(reply->writer, "id", reply_id(reply, cell->key));
    reply_write_position(reply, reply_vehicle(reply, cell->key));
    reply_write_ids(reply, "neighbours", cell->neighbours, cell->neighbour_count);
    writer_text(reply->writer, "shadowed_by", reply_id(reply, cell->shadowed_by));
    write_edges(reply, cell);
    multipolygon_write(cell->shape, reply->writer, "polygon");
    reply_write_number(reply, "area", area);
    write_point_if(reply, "centroid", area > 0, centroid);
    reply_write_members(reply);
    writer_text(reply->writer, "service", service_name(scene_service(reply->scene, cell->key)));
}

bool reply_cell(const struct reply *reply)
{
    struct engine_cell cell;
    if (!find_cell(reply, &cell))
        return false;
    write_cell(reply, &cell);
    return true;
}

static void write_listed_cell(const struct reply *reply, const struct engine_cell *cell)
{
    writer_begin_map(reply->writer, NULL);
    write_cell(reply, cell);
    writer_end(reply->writer);
}

/* The engine's cells, with empty ones between them for the vehicles that are not in service. */
struct cell_list {
    const struct reply *reply;
    size_t *next; /* in the order of ids */
};

static void list_idle_before(const struct cell_list *list, uint32_t end)
{
    const struct roster *roster = &list->reply->scene->roster;
    for (uint32_t key;
         *list->next < roster->count && (key = roster->keys[(*list->next)++]) != end;) {
        struct engine_cell cell = no_cell(key);
        if (roster->vehicles[key].has_position)
            write_listed_cell(list->reply, &cell);
    }
}

static void list_cell(const void *context, const struct engine_cell *cell)
{
    const struct cell_list *list = context;
    list_idle_before(list, cell->key);
    write_listed_cell(list->reply, cell);
}

bool reply_partition(const struct reply *reply)
{
    const struct area *area = reply->scene->settings.area;
    bool wants_water = false, wants_arrows = false;
    if (!params_flag(reply->query->params, "water", &wants_water, reply->error) ||
        !params_flag(reply->query->params, "arrows", &wants_arrows, reply->error))
        return false;
    if (wants_water && area)
        multipolygon_write(area_shape(area), reply->writer, "water");
    else if (wants_water)
        writer_null(reply->writer, "water");
    if (wants_arrows && !reply_write_arrows(reply))
        return false;

    writer_begin_list(reply->writer, "cells");
    struct cell_list list = {reply, &(size_t){0}};
    if (scene_has_serving(reply->scene) &&
        !(reply_check_speed(reply) &&
          reply->engine->kind->partition(reply->engine, list_cell, &list, reply->error)))
        return false;
    list_idle_before(&list, EVORON_NO_KEY);
    writer_end(reply->writer);
    return true;
}

bool reply_station(const struct reply *reply)
{
    struct engine *engine = reply->engine;
    struct engine_cell cell;
    if (!find_cell(reply, &cell))
        return false;
    uint32_t key = cell.key;
    struct station station = {.cost = NAN, .cost_there = NAN};
    bool has_water = multipolygon_measure(cell.shape, &station.point) > 0;
    if (has_water && !engine->kind->station(engine, &cell, &station, reply->error))
        return false;

    writer_text(reply->writer, "id", reply_id(reply, key));
    reply_write_position(reply, reply_vehicle(reply, key));
    writer_text(reply->writer, "metric", settings_metric_name(reply->scene->settings.metric));
    if (has_water)
        reply_write_point(reply, "station", station.point);
    else
        writer_null(reply->writer, "station");
    reply_write_number(reply, "cost", station.cost);
    reply_write_number(reply, "cost_there", station.cost_there);
    reply_write_energy_unit(reply);
    return true;
}
