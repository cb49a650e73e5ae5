/*
 * The one shape that every model is given: faces that share nodes. The points of a grid are the
 * nodes of four-sided faces. A site is where the model has a velocity: at each node, or on each
 * face.
 */
#ifndef EVORON_DAEMON_HELPERS_FORECAST_MODEL_MESH_H
#define EVORON_DAEMON_HELPERS_FORECAST_MODEL_MESH_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include <evoron/plane.h>

enum { MESH_CORNERS_MAX = 8 };

struct mesh_face {
    const uint32_t *corners; /* nodes, either way round */
    size_t count;            /* at least 3 */
};

struct model_mesh {
    size_t node_count, face_count;
    struct evoron_geographic *places; /* of the nodes; those of a face are all known */
    size_t face_width;
    uint32_t *corners; /* `face_width` for each face, of which the last may be MESH_NO_NODE */
    bool has_sites_on_faces;
};

#define MESH_NO_NODE UINT32_MAX

static inline size_t mesh_site_count(const struct model_mesh *mesh)
{
    return mesh->has_sites_on_faces ? mesh->face_count : mesh->node_count;
}

static inline struct mesh_face mesh_face(const struct model_mesh *mesh, size_t index)
{
    struct mesh_face face = {mesh->corners + index * mesh->face_width, mesh->face_width};
    while (face.corners[face.count - 1] == MESH_NO_NODE)
        face.count--;
    return face;
}

#endif
