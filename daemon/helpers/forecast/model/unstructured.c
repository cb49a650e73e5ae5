#include "daemon/helpers/forecast/model/unstructured.h"

#include <math.h>
#include <string.h>

#include "daemon/common/values/words.h"
#include "daemon/helpers/forecast/conventions/georeference.h"
#include "daemon/helpers/forecast/file/attributes.h"
#include "daemon/helpers/forecast/run/pool.h"
#include "lib/base/array.h"

enum {
    BAND_FACES = 1 << 16,
    NODES_MAX = 50000000, /* four times the largest global mesh */
    FACES_MAX = 2 * NODES_MAX,
};

struct mesh_builder {
    const struct mesh_topology *topology;
    const struct window *window;
    struct error *error;
    size_t node_count, face_count; /* in the file */
    const struct evoron_geographic *places;
    double first_node;      /* the number that the table gives it */
    double least, most;     /* of the numbers in the table */
    struct model_mesh mesh; /* its corners are the file's nodes, until they are renumbered */
    ARRAY(uint32_t) corners, faces; /* of the faces that are kept, until the pool has them */
};

typedef bool face_visitor(struct mesh_builder *builder, size_t face, const double *numbers);

/* The UGRID variable that describes the mesh with this table, or NULL. */
static const struct variable *find_description(const struct dataset *dataset,
                                               const struct variable *table)
{
    DATASET_EACH (variable, dataset)
        if (variable_says(variable, "cf_role", "mesh_topology") &&
            variable_says(variable, "face_node_connectivity", table->name))
            return variable;
    return NULL;
}

static bool is_table(const struct dataset *dataset, const struct variable *variable)
{
    return variable->rank == 2 && variable_is_numeric(variable) &&
           variable->dimensions[0] != variable->dimensions[1] &&
           (words_include("nv element ele SCHISM_hgrid_face_nodes", variable->name) ||
            variable_says(variable, "cf_role", "face_node_connectivity") ||
            find_description(dataset, variable));
}

/* The nodes are the points with coordinates that are not the faces, nor the mesh's edges. */
static void find_nodes(struct mesh_topology *topology, const struct layout_source *source)
{
    const struct variable *description = find_description(source->dataset, topology->table);
    const char *named = description ? variable_text(description, "node_coordinates") : "";
    int best = -1;
    DATASET_EACH (variable, source->dataset) {
        if (variable->rank != 1 || *variable->dimensions == topology->faces)
            continue;
        const char *dimension = dataset_dimension_name(source->dataset, *variable->dimensions);
        int rating =
            2 * words_include(named, variable->name) + (strcasestr(dimension, "node") != NULL);
        struct coordinate_search search = {variable->dimensions, 1, named, source->mapping};
        struct site_coordinates found = rating > best ? coordinates_find(source->dataset, &search)
                                                      : (struct site_coordinates){0};
        if (found.x) {
            topology->coordinates = found;
            best = rating;
        }
    }
}

bool unstructured_find(struct mesh_topology *topology, const struct layout_source *source,
                       struct error *error)
{
    const struct variable *velocity = source->pair.variables[0];
    DATASET_EACH (table, source->dataset) {
        if (!is_table(source->dataset, table))
            continue;
        bool is_wide = table->lengths[0] >= 3 && table->lengths[0] <= MESH_CORNERS_MAX &&
                       (table->lengths[1] < 3 || table->lengths[1] > table->lengths[0]);
        *topology = (struct mesh_topology){table, table->dimensions[is_wide],
                                           .corners = table->dimensions[!is_wide]};
        find_nodes(topology, source);
        bool is_on_faces = variable_length(velocity, topology->faces);
        if (!topology->coordinates.x && is_on_faces)
            return error_set(error, ERROR_BAD_FILE,
                             "it gives no longitudes and latitudes for the nodes of its mesh");
        if (topology->coordinates.x &&
            (is_on_faces || variable_length(velocity, topology->coordinates.dimensions[1])))
            return georeference_settle(&topology->coordinates, source->dataset, error);
    }
    *topology = (struct mesh_topology){0};
    return true;
}

static bool visit_faces(struct mesh_builder *builder, face_visitor *visit)
{
    const struct mesh_topology *topology = builder->topology;
    size_t width = builder->mesh.face_width;
    double *numbers = pool_take(BAND_FACES, width * sizeof *numbers);
    for (size_t first = 0; first < builder->face_count; first += BAND_FACES) {
        size_t left = builder->face_count - first, count = left < BAND_FACES ? left : BAND_FACES;
        struct selection band = {{topology->faces, (int64_t)first, .count = count},
                                 {topology->corners, .count = width},
                                 NULL};
        if (!selection_read(&band, topology->table, NULL, numbers, builder->error))
            return false;
        for (size_t i = 0; i < count; i++)
            if (!visit(builder, first + i, numbers + i * width))
                return false;
    }
    pool_give_back(numbers);
    return true;
}

static bool note_range(struct mesh_builder *builder, size_t face, const double *numbers)
{
    (void)face;
    for (size_t i = 0; i < 3; i++) {
        builder->least = fmin(builder->least, numbers[i]);
        builder->most = fmax(builder->most, numbers[i]);
    }
    return true;
}

/* UGRID counts from 0 unless it says otherwise, and Fortran models count from 1 without saying. */
static bool find_first_node(struct mesh_builder *builder)
{
    builder->first_node = variable_number(builder->topology->table, "start_index", NAN);
    if (!isnan(builder->first_node))
        return true;
    builder->least = builder->most = 1;
    bool is_read = visit_faces(builder, note_range);
    builder->first_node = builder->least > 0 || builder->most == (double)builder->node_count;
    return is_read;
}

static bool is_needed(const struct mesh_builder *builder, const uint32_t *corners, size_t count)
{
    struct evoron_geographic first = builder->places[corners[0]], cell = {0, 0};
    for (size_t i = 0; i < count; i++) {
        struct evoron_geographic place = builder->places[corners[i]];
        if (isnan(place.lat))
            return false;
        cell.lat = fmax(cell.lat, 2 * fabs(place.lat - first.lat));
        cell.lon = fmax(cell.lon, 2 * fabs(coordinates_wrap(place.lon - first.lon)));
    }
    return window_needs_latitude(builder->window, first.lat, cell.lat) &&
           window_needs_longitude(builder->window, first.lon, cell.lon);
}

static bool keep_if_needed(struct mesh_builder *builder, size_t face, const double *numbers)
{
    struct model_mesh *mesh = &builder->mesh;
    uint32_t corners[MESH_CORNERS_MAX];
    memset(corners, 0xff, sizeof corners);
    size_t count = 0;
    for (; count < mesh->face_width && numbers[count] >= builder->first_node; count++) {
        if (!(numbers[count] - builder->first_node < (double)builder->node_count))
            return error_set(builder->error, ERROR_BAD_FILE,
                             "%s names the node %.15g, and there are only %zu",
                             builder->topology->table->name, numbers[count], builder->node_count);
        corners[count] = (uint32_t)(numbers[count] - builder->first_node);
    }
    if (count < 3 || !is_needed(builder, corners, count))
        return true;
    if (!ARRAY_APPEND(&builder->corners, corners, mesh->face_width) ||
        !ARRAY_PUSH(&builder->faces, (uint32_t)face))
        pool_give_up();
    return true;
}

/* Keeps only the nodes in use, in the file's order. Gives their indices in the file. */
static uint32_t *renumber_nodes(struct mesh_builder *builder)
{
    struct model_mesh *mesh = &builder->mesh;
    size_t corner_count = mesh->face_count * mesh->face_width;
    uint32_t *numbers = pool_take(builder->node_count, sizeof *numbers);
    for (size_t i = 0; i < corner_count; i++)
        if (mesh->corners[i] != MESH_NO_NODE && !numbers[mesh->corners[i]]++)
            mesh->node_count++;

    uint32_t *picks = pool_take(mesh->node_count, sizeof *picks), count = 0;
    mesh->places = pool_take(mesh->node_count, sizeof *mesh->places);
    for (uint32_t node = 0; node < builder->node_count; node++) {
        if (!numbers[node])
            continue;
        picks[count] = node;
        mesh->places[count] = builder->places[node];
        numbers[node] = count++;
    }
    for (size_t i = 0; i < corner_count; i++)
        if (mesh->corners[i] != MESH_NO_NODE)
            mesh->corners[i] = numbers[mesh->corners[i]];
    pool_give_back(numbers);
    return picks;
}

static bool check_counts(const struct mesh_builder *builder)
{
    size_t width = builder->mesh.face_width;
    if (width < 3 || width > MESH_CORNERS_MAX || builder->node_count < 3)
        return error_set(
            builder->error, ERROR_BAD_FILE, "%s gives each face %zu of %zu nodes; expected 3 to %d",
            builder->topology->table->name, width, builder->node_count, MESH_CORNERS_MAX);
    return (builder->node_count <= NODES_MAX && builder->face_count <= FACES_MAX) ||
           error_set(builder->error, ERROR_TOO_LARGE,
                     "its mesh has %zu nodes and %zu faces, and the limit is 50,000,000 nodes and "
                     "twice as many faces; cut the file down",
                     builder->node_count, builder->face_count);
}

bool unstructured_lay_out(struct layout *layout, const struct mesh_topology *topology,
                          const struct layout_source *source, struct error *error)
{
    int nodes = topology->coordinates.dimensions[1];
    struct mesh_builder builder = {topology, &source->window, error,
                                   variable_length(topology->coordinates.x, nodes),
                                   .face_count = variable_length(topology->table, topology->faces)};
    struct model_mesh *mesh = &builder.mesh;
    mesh->face_width = variable_length(topology->table, topology->corners);
    mesh->has_sites_on_faces = variable_length(source->pair.variables[0], topology->faces);
    if (!check_counts(&builder))
        return false;
    struct selection all = selection_along(nodes, 0, builder.node_count);
    struct evoron_geographic *places = coordinates_read(&topology->coordinates, &all, error);
    builder.places = places;
    bool is_read = places && find_first_node(&builder) && visit_faces(&builder, keep_if_needed);
    mesh->face_count = builder.faces.count;
    mesh->corners = pool_adopt(builder.corners.items, builder.corners.count, sizeof(uint32_t));
    const uint32_t *kept = pool_adopt(builder.faces.items, builder.faces.count, sizeof *kept);
    if (!is_read)
        return false;
    if (mesh->face_count == 0)
        return window_refuse_as_outside(&source->window, places[builder.node_count / 2], error);

    const uint32_t *picks = renumber_nodes(&builder);
    pool_give_back(places);
    *layout = (struct layout){.mesh = *mesh, .coordinates = topology->coordinates};
    layout->nodes = selection_along(nodes, 0, mesh->node_count);
    layout->nodes.picks = picks;
    struct selection faces = selection_along(topology->faces, 0, mesh->face_count);
    faces.picks = kept;
    layout->sites = mesh->has_sites_on_faces ? faces : layout->nodes;
    layout->components[0] = layout->components[1] = layout->sites;
    return window_check_size(&source->window, (double)mesh_site_count(mesh), source->time.length,
                             error);
}
