#include "daemon/helpers/web/feed/layers.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

#include "daemon/common/render/formats/json.h"
#include "daemon/common/render/tree.h"
#include "daemon/helpers/web/feed/memstream.h"

static void print_number(FILE *out, double number)
{
    if (isfinite(number))
        fprintf(out, "%.2f", number);
    else
        fputs("null", out);
}

static void print_point(FILE *out, const struct evoron_value *point)
{
    struct evoron_point at = tree_point(point);
    if (isfinite(at.east) && isfinite(at.north))
        fprintf(out, "[%.2f,%.2f]", at.east, at.north);
    else
        fputs("null", out);
}

typedef void item_printer(FILE *out, const struct evoron_value *item);

static void print_list(FILE *out, const struct evoron_value *list, item_printer *print)
{
    putc('[', out);
    TREE_EACH (item, list) {
        if (item.index > 0)
            putc(',', out);
        print(out, item.value);
    }
    putc(']', out);
}

static void print_ring(FILE *out, const struct evoron_value *ring)
{
    print_list(out, ring, print_point);
}

static void print_piece(FILE *out, const struct evoron_value *piece)
{
    print_list(out, piece, print_ring);
}

static void print_id(FILE *out, const struct evoron_value *vehicle)
{
    json_print_text(out, tree_id(vehicle));
}

/* `fix` has the vehicle's position and age, and `condition` its charge and service. */
static void print_vehicle(FILE *out, const char *id, const struct evoron_value *fix,
                          const struct evoron_value *condition)
{
    fputs("{\"id\":", out);
    json_print_text(out, id);
    fputs(",\"at\":", out);
    print_point(out, tree_get(fix, "position"));
    fputs(",\"age\":", out);
    print_number(out, tree_number(fix, "age"));
    fputs(",\"state\":", out);
    json_print_text(out, tree_get(fix, "state") ? tree_text(fix, "state") : "alive");
    fputs(",\"charge\":", out);
    print_number(out, tree_number(condition, "charge"));
    fputs(",\"service\":", out);
    json_print_text(out, evoron_value_text(tree_get(condition, "service")));
    fputs(tree_flag(condition, "observer") ? ",\"isObserver\":true" : "", out);
    putc('}', out);
}

static void print_peer(FILE *out, const struct evoron_value *peer)
{
    print_vehicle(out, tree_id(peer), peer, peer);
}

static void print_stamp(FILE *out, struct layer_stamp stamp)
{
    fprintf(out, ",\"basis\":\"%" PRIx64 "\",\"time\":%.2f", stamp.basis, stamp.time);
}

char *layers_swarm(const struct swarm_replies *replies, struct layer_stamp stamp,
                   const struct options *options)
{
    const struct evoron_value *status = evoron_message_value(replies->status);
    struct memstream stream;
    if (!memstream_open(&stream))
        return NULL;
    FILE *out = stream.out;
    fputs("{\"tiles\":", out);
    json_print_text(out, options->tiles);
    fputs(",\"tiles_credit\":", out);
    json_print_text(out, options->tiles_credit);
    fputs(options_have(options, OPTION_CONTROL) ? ",\"has_control\":true" : "", out);
    if (replies->position) {
        fputs(",\"own\":", out);
        print_vehicle(out, tree_id(status), evoron_message_value(replies->position),
                      evoron_message_value(replies->vehicle));
    }
    fputs(",\"peers\":", out);
    print_list(out, tree_get(evoron_message_value(replies->peers), "peers"), print_peer);
    fputs(",\"lost\":", out);
    print_list(out, tree_get(evoron_message_value(replies->lost), "vehicles"), print_peer);
    print_stamp(out, stamp);
    fputs(",\"status\":", out);
    bool is_whole = json_print(out, status, &(struct error){0});
    putc('}', out);

    char *json = memstream_close(&stream);
    if (is_whole)
        return json;
    free(json);
    return NULL;
}

static char *list_to_json(const struct evoron_value *list, item_printer *print)
{
    struct memstream stream;
    if (!memstream_open(&stream))
        return NULL;
    print_list(stream.out, list, print);
    return memstream_close(&stream);
}

static void print_cell(FILE *out, const struct evoron_value *cell)
{
    fputs("{\"id\":", out);
    print_id(out, cell);
    fputs(",\"area\":", out);
    print_number(out, tree_number(cell, "area"));
    fputs(",\"shadowed_by\":", out);
    json_print_text(out, evoron_value_text(tree_get(cell, "shadowed_by")));
    fputs(",\"neighbours\":", out);
    print_list(out, tree_get(cell, "neighbours"), print_id);
    fputs(",\"polygon\":", out);
    print_list(out, tree_get(cell, "polygon"), print_piece);
    putc('}', out);
}

char *layers_cells(const struct evoron_value *partition)
{
    return list_to_json(tree_get(partition, "cells"), print_cell);
}

char *layers_water(const struct evoron_value *partition)
{
    return list_to_json(tree_get(partition, "water"), print_piece);
}

static void print_arrow(FILE *out, const struct evoron_value *arrow)
{
    fputs("{\"at\":", out);
    print_point(out, arrow);
    fputs(",\"speed\":", out);
    print_number(out, tree_number(arrow, "speed"));
    fputs(",\"toward\":", out);
    print_number(out, tree_number(arrow, "toward"));
    fputs(tree_flag(arrow, "gap") ? ",\"gap\":true" : "", out);
    putc('}', out);
}

char *layers_arrows(const struct evoron_value *partition)
{
    const struct evoron_value *arrows = tree_get(partition, "arrows");
    struct memstream stream;
    if (!memstream_open(&stream))
        return NULL;
    fputs("{\"spacing\":", stream.out);
    print_number(stream.out, tree_number(arrows, "spacing"));
    fputs(",\"points\":", stream.out);
    print_list(stream.out, tree_get(arrows, "points"), print_arrow);
    putc('}', stream.out);
    return memstream_close(&stream);
}

/* There may be thousands of jobs, so these two leave out a field that has no value. */
static void print_text_field(FILE *out, const struct evoron_value *map, const char *key)
{
    if (!*tree_text(map, key))
        return;
    fprintf(out, ",\"%s\":", key);
    json_print_text(out, tree_text(map, key));
}

static void print_whole_field(FILE *out, const char *key, double number)
{
    if (isfinite(number))
        fprintf(out, ",\"%s\":%.0f", key, number);
}

static void begin_item(FILE *out, struct tree_cursor item)
{
    fputs(item.index > 0 ? ",{\"id\":" : "{\"id\":", out);
    print_id(out, item.value);
}

char *layers_zones(const struct evoron_value *zones, double now)
{
    const struct evoron_value *list = tree_get(zones, "zones");
    struct memstream stream;
    if (!memstream_open(&stream))
        return NULL;
    putc('[', stream.out);
    TREE_EACH (zone, list) {
        begin_item(stream.out, zone);
        print_whole_field(stream.out, "until", now + tree_number(zone.value, "ttl"));
        fputs(",\"polygon\":", stream.out);
        print_list(stream.out, tree_get(zone.value, "polygon"), print_piece);
        putc('}', stream.out);
    }
    putc(']', stream.out);
    return memstream_close(&stream);
}

static void print_job(FILE *out, struct tree_cursor item, double now)
{
    static const char *const TEXTS[] = {"state", "vehicle", "reason", "only", "note", "result"};
    const struct evoron_value *job = item.value;
    begin_item(out, item);
    fputs(",\"at\":", out);
    print_point(out, tree_get(job, "position"));
    for (size_t i = 0; i < sizeof TEXTS / sizeof *TEXTS; i++)
        print_text_field(out, job, TEXTS[i]);
    print_whole_field(out, "eta", tree_number(job, "eta"));
    print_whole_field(out, "due", now + tree_number(job, "within"));
    if (tree_number(job, "duration") > 0)
        print_whole_field(out, "duration", tree_number(job, "duration"));
    if (evoron_value_count(tree_get(job, "needs")) > 0) {
        fputs(",\"needs\":", out);
        print_list(out, tree_get(job, "needs"), print_id);
    }
    fputs(tree_flag(job, "late") ? ",\"late\":true}" : "}", out);
}

static void print_stop(FILE *out, const struct evoron_value *stop)
{
    json_print_text(out, tree_text(stop, "job"));
}

static void print_tour(FILE *out, const struct evoron_value *tour)
{
    begin_item(out, (struct tree_cursor){.value = tour});
    print_whole_field(out, "time", tree_number(tour, "time"));
    print_whole_field(out, "charge_left", tree_number(tour, "charge_left"));
    fputs(",\"energy\":", out);
    print_number(out, tree_number(tour, "energy"));
    fputs(",\"stops\":", out);
    print_list(out, tree_get(tour, "stops"), print_stop);
    putc('}', out);
}

char *layers_jobs(const struct evoron_value *jobs, const struct evoron_value *plan, double now)
{
    struct memstream stream;
    if (!memstream_open(&stream))
        return NULL;
    fputs("{\"jobs\":[", stream.out);
    TREE_EACH (job, jobs)
        print_job(stream.out, job, now);
    fputs("],\"plans\":", stream.out);
    print_list(stream.out, tree_get(plan, "plans"), print_tour);
    putc('}', stream.out);
    return memstream_close(&stream);
}

static void print_leg(FILE *out, const struct evoron_value *stop)
{
    fputs("{\"job\":", out);
    print_stop(out, stop);
    fputs(",\"route\":", out);
    print_ring(out, tree_get(stop, "route"));
    putc('}', out);
}

void layers_print_routes(FILE *out, const struct evoron_value *tour)
{
    begin_item(out, (struct tree_cursor){.value = tour});
    fputs(",\"legs\":", out);
    print_list(out, tree_get(tour, "stops"), print_leg);
    putc('}', out);
}

char *layers_failure(const char *code, const char *message)
{
    struct memstream stream;
    if (!memstream_open(&stream))
        return NULL;
    fputs("{\"error\":", stream.out);
    json_print_failure(stream.out, code, message);
    putc('}', stream.out);
    return memstream_close(&stream);
}

void layers_print_station(FILE *out, const char *id, struct layer_stamp stamp,
                          const struct evoron_value *reply)
{
    fputs("{\"id\":", out);
    json_print_text(out, id);
    fputs(",\"at\":", out);
    print_point(out, tree_get(reply, "station"));
    print_stamp(out, stamp);
    putc('}', out);
}
