#include "daemon/helpers/forecast/model/layout.h"

#include "daemon/helpers/forecast/run/caller.h"
#include "daemon/helpers/forecast/run/pool.h"

bool layout_holds(const struct layout *layout, const struct variable *variable,
                  const struct pins *pins)
{
    return selection_is_spanned(&layout->sites, variable, pins) ||
           selection_is_spanned(&layout->nodes, variable, pins);
}

bool layout_read(const struct layout *layout, const struct variable *variable,
                 const struct pins *pins, double *values, struct error *error)
{
    const struct model_mesh *mesh = &layout->mesh;
    if (!mesh->has_sites_on_faces || selection_suits(&layout->sites, variable, pins))
        return selection_read(&layout->sites, variable, pins, values, error);

    double *at_nodes = pool_take(mesh->node_count, sizeof *at_nodes);
    if (!selection_read(&layout->nodes, variable, pins, at_nodes, error))
        return false;
    for (size_t i = 0; i < mesh->face_count; i++) {
        struct mesh_face face = mesh_face(mesh, i);
        values[i] = 0;
        for (size_t j = 0; j < face.count; j++)
            values[i] += at_nodes[face.corners[j]] / (double)face.count;
        caller_pulse_at(i);
    }
    pool_give_back(at_nodes);
    return true;
}
