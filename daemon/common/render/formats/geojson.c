#include "daemon/common/render/formats/geojson.h"

#include "daemon/common/render/formats/globe.h"
#include "daemon/common/render/formats/json.h"
#include "daemon/common/render/tree.h"
#include "proto/tree/writer.h"

static void write_properties(struct writer *writer, const struct evoron_value *cell)
{
    const struct evoron_value *position = tree_get(cell, "position");
    const struct evoron_value *neighbours = tree_get(cell, "neighbours");
    writer_begin_map(writer, "properties");
    writer_text(writer, "id", tree_id(cell));
    writer_number(writer, "lat", tree_number(position, "lat"));
    writer_number(writer, "lon", tree_number(position, "lon"));
    writer_number(writer, "area", tree_number(cell, "area"));
    writer_begin_list(writer, "neighbours");
    TREE_EACH (neighbour, neighbours)
        writer_text(writer, NULL, tree_id(neighbour.value));
    writer_end(writer);
    writer_text(writer, "shadowed_by", evoron_value_text(tree_get(cell, "shadowed_by")));
    writer_end(writer);
}

static void write_geometry(struct writer *writer, const struct multipolygon *shape)
{
    if (shape->ring_count == 0) {
        writer_null(writer, "geometry");
        return;
    }
    writer_begin_map(writer, "geometry");
    writer_text(writer, "type", "MultiPolygon");
    multipolygon_write(shape, writer, "coordinates");
    writer_end(writer);
}

static bool print_feature(FILE *out, const char *before, struct globe *globe,
                          const struct evoron_value *cell, struct error *error)
{
    const struct multipolygon *shape = globe_unproject(globe, tree_get(cell, "polygon"), error);
    if (!shape)
        return false;
    fputs(before, out);
    struct writer writer = {0};
    writer_begin_map(&writer, NULL);
    writer_text(&writer, "type", "Feature");
    write_properties(&writer, cell);
    write_geometry(&writer, shape);
    writer_end(&writer);
    bool printed = json_print_written(out, &writer, error);
    writer_free(&writer);
    return printed;
}

bool geojson_print_cell(FILE *out, const struct evoron_value *cell, const struct plane *plane,
                        struct error *error)
{
    struct globe globe;
    bool printed = globe_open(&globe, plane, error) && print_feature(out, "", &globe, cell, error);
    putc('\n', out);
    globe_close(&globe);
    return printed;
}

bool geojson_print_partition(FILE *out, const struct evoron_value *reply, const struct plane *plane,
                             struct error *error)
{
    const struct evoron_value *cells = tree_get(reply, "cells");
    struct globe globe;
    bool printed = globe_open(&globe, plane, error);
    fputs("{\"type\":\"FeatureCollection\",\"features\":[", out);
    for (size_t i = 0; printed && i < evoron_value_count(cells); i++)
        printed =
            print_feature(out, i > 0 ? ",\n" : "\n", &globe, evoron_value_at(cells, i), error);
    fputs("\n]", out);
    if (!printed) {
        fputs(",\"error\":", out);
        json_print_failure(out, error_code_name(error->code), error->message);
    }
    fputs("}\n", out);
    globe_close(&globe);
    return printed;
}
