/*
 * A site on a face stands for that face. A site at a node stands for a corner of each face round
 * it, out to the middles of the sides and to the hub. As GeoJSON asks, nothing crosses 180°.
 */
#include "daemon/helpers/forecast/output/shore.h"

#include <math.h>
#include <stdlib.h>

#include "daemon/helpers/forecast/output/dissolve.h"
#include "daemon/helpers/forecast/run/caller.h"

#define HALF_TURN (INT64_C(180) * PATCH_STEPS_PER_DEGREE)

/* Cutting a polygon adds at most a corner for each side. */
enum { CORNERS_MAX = 2 * MESH_CORNERS_MAX };

/* Its longitudes run on past ±180°. */
struct unwrapped_patch {
    struct unwrapped_corner {
        int64_t lon, lat;
    } corners[CORNERS_MAX];
    size_t count;
};

/* The same bits from either end, so that both patches along a side agree. */
static struct unwrapped_corner meet_meridian(struct unwrapped_corner a, struct unwrapped_corner b,
                                             int64_t lon)
{
    if (a.lon > b.lon)
        return meet_meridian(b, a, lon);
    double share = (double)(lon - a.lon) / (double)(b.lon - a.lon);
    return (struct unwrapped_corner){lon, a.lat + llround(share * (double)(b.lat - a.lat))};
}

static struct unwrapped_patch cut(const struct unwrapped_patch *patch, int64_t lon, int64_t side)
{
    struct unwrapped_patch part = {.count = 0};
    for (size_t i = 0; i < patch->count; i++) {
        struct unwrapped_corner a = patch->corners[i], b = patch->corners[(i + 1) % patch->count];
        int64_t from = side * (a.lon - lon), to = side * (b.lon - lon);
        if (from >= 0)
            part.corners[part.count++] = a;
        if ((from > 0 && to < 0) || (from < 0 && to > 0))
            part.corners[part.count++] = meet_meridian(a, b, lon);
    }
    return part;
}

static void add_within_a_turn(struct dissolver *dissolver, const struct unwrapped_patch *patch,
                              int64_t shift)
{
    const struct unwrapped_corner *at = patch->corners;
    double area = 0;
    for (size_t i = 2; i < patch->count; i++)
        area += (double)(at[i - 1].lon - at->lon) * (double)(at[i].lat - at->lat) -
                (double)(at[i].lon - at->lon) * (double)(at[i - 1].lat - at->lat);
    struct patch_corner corners[CORNERS_MAX];
    for (size_t i = 0; i < patch->count; i++)
        corners[area > 0 ? i : patch->count - 1 - i] =
            (struct patch_corner){(int32_t)(at[i].lon + shift), (int32_t)at[i].lat};
    if (area != 0)
        dissolve_add(dissolver, corners, patch->count);
}

static void add_patch(struct dissolver *dissolver, const struct unwrapped_patch *patch)
{
    int64_t seam = 0;
    for (size_t i = 0; i < patch->count; i++)
        if (llabs(patch->corners[i].lon) > HALF_TURN)
            seam = patch->corners[i].lon > 0 ? HALF_TURN : -HALF_TURN;
    if (seam == 0) {
        add_within_a_turn(dissolver, patch, 0);
        return;
    }
    struct unwrapped_patch within = cut(patch, seam, -seam / HALF_TURN);
    struct unwrapped_patch beyond = cut(patch, seam, seam / HALF_TURN);
    add_within_a_turn(dissolver, &within, 0);
    add_within_a_turn(dissolver, &beyond, -2 * seam);
}

/* Fails for a face at a pole, which has no shape in longitude and latitude. */
static bool unwrap_face(const struct model_mesh *mesh, struct mesh_face face,
                        struct unwrapped_patch *patch)
{
    patch->count = face.count;
    for (size_t i = 0; i < face.count; i++) {
        struct evoron_geographic place = mesh->places[face.corners[i]];
        struct unwrapped_corner *corner = &patch->corners[i];
        *corner = (struct unwrapped_corner){llround(place.lon * PATCH_STEPS_PER_DEGREE),
                                            llround(place.lat * PATCH_STEPS_PER_DEGREE)};
        int64_t step = corner->lon - patch->corners[0].lon;
        corner->lon += step > HALF_TURN ? -2 * HALF_TURN : step < -HALF_TURN ? 2 * HALF_TURN : 0;
        if (llabs(corner->lon - patch->corners[0].lon) >= HALF_TURN / 2)
            return false;
    }
    return true;
}

/* Rounds down, so that it is the same place a whole turn away. */
static struct unwrapped_corner mean_of(const struct unwrapped_corner *corners, size_t count)
{
    double lon = 0, lat = 0;
    for (size_t i = 0; i < count; i++) {
        lon += (double)corners[i].lon;
        lat += (double)corners[i].lat;
    }
    return (struct unwrapped_corner){(int64_t)floor(lon / (double)count),
                                     (int64_t)floor(lat / (double)count)};
}

static void add_wet_corners(struct dissolver *dissolver, const bool *is_wet, struct mesh_face face,
                            const struct unwrapped_patch *whole)
{
    struct unwrapped_corner hub = mean_of(whole->corners, face.count);
    for (size_t i = 0; i < face.count; i++) {
        if (!is_wet[face.corners[i]])
            continue;
        struct unwrapped_corner run[] = {whole->corners[(i + face.count - 1) % face.count],
                                         whole->corners[i], whole->corners[(i + 1) % face.count]};
        struct unwrapped_patch patch = {{mean_of(run, 2), run[1], mean_of(run + 1, 2), hub}, 4};
        add_patch(dissolver, &patch);
    }
}

bool shore_send(const struct forecast *forecast, struct error *error)
{
    const struct model_mesh *mesh = &forecast->mesh;
    struct dissolver dissolver = {0};
    for (size_t i = 0; i < mesh->face_count; i++) {
        struct mesh_face face = mesh_face(mesh, i);
        struct unwrapped_patch whole;
        caller_pulse_at(i);
        if (!unwrap_face(mesh, face, &whole))
            continue;
        if (!mesh->has_sites_on_faces)
            add_wet_corners(&dissolver, forecast->is_wet, face, &whole);
        else if (forecast->is_wet[i])
            add_patch(&dissolver, &whole);
    }
    return dissolve_send(&dissolver, error);
}
