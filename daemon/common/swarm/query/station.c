#include <math.h>

#include "daemon/common/swarm/query/reply.h"

bool reply_station(const struct reply *reply)
{
    struct engine *engine = reply->engine;
    struct engine_cell cell;
    uint32_t key;
    if (!reply_find_placed(reply, &key) || !engine->kind->cell(engine, key, &cell, reply->error))
        return false;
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
    return true;
}
