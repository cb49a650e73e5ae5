#include "daemon/common/swarm/scene/scene.h"

#include <stdio.h>
#include <string.h>

static const struct scene_extent NO_EXTENT = {{{INT32_MAX, INT32_MAX}, {INT32_MIN, INT32_MIN}},
                                              false};

void scene_init(struct scene *scene, const char *swarm, const struct plane *plane)
{
    *scene = (struct scene){.plane = *plane,
                            .own_key = EVORON_NO_KEY,
                            .first_surplus = EVORON_NO_KEY,
                            .extent = NO_EXTENT};
    snprintf(scene->swarm, sizeof scene->swarm, "%s", swarm);
}

bool scene_copy(struct scene *copy, const struct scene *scene, struct error *error)
{
    *copy = *scene;
    copy->roster = (struct roster){0};
    copy->pool = clipper_pool_retain(scene->pool);
    copy->clipper = NULL;
    copy->progress = NULL;
    view_settings_retain(&copy->settings);
    return roster_copy(&copy->roster, &scene->roster) || error_no_memory(error);
}

void scene_free(struct scene *scene)
{
    clipper_pool_release(scene->pool, scene->clipper);
    view_settings_release(&scene->settings);
    roster_free(&scene->roster);
}

static bool is_same_model(const struct evoron_model *a, const struct evoron_model *b)
{
    return a->metric == b->metric && a->flow_speed == b->flow_speed &&
           a->flow_toward == b->flow_toward && a->cruise_speed == b->cruise_speed;
}

/* In what the model leaves out. */
static bool is_same_sea(const struct view_settings *a, const struct view_settings *b)
{
    const struct currents *currents = view_settings_currents(a);
    bool is_steady = !currents || currents_from(currents) == currents_to(currents);
    return a->grid == b->grid && a->is_described == b->is_described &&
           currents == view_settings_currents(b) && (is_steady || a->date == b->date);
}

bool scene_configure(struct scene *scene, const struct view_settings *settings, struct error *error)
{
    struct evoron_model model = view_settings_model(settings);
    bool has_new_area = settings->area != scene->settings.area;
    if (!scene->pool || has_new_area || model.flow_toward != scene->model.flow_toward) {
        struct clipper_pool *pool = clipper_pool_create(settings->area, model.flow_toward);
        if (!pool)
            return error_no_memory(error);
        clipper_pool_release(scene->pool, scene->clipper);
        scene->pool = pool;
        scene->clipper = NULL;
    }
    scene->revisions.water += has_new_area;
    if (!is_same_model(&model, &scene->model) || !is_same_sea(settings, &scene->settings)) {
        scene->revisions.costs++;
        scene->revisions.fleet++;
    }
    view_settings_retain(settings);
    view_settings_release(&scene->settings);
    scene->model = model;
    scene->settings = *settings;
    return true;
}

/* Returns whether the extent grew. */
static bool extend(struct scene_extent *extent, struct evoron_position position)
{
    struct evoron_position *min = &extent->corners[0];
    struct evoron_position *max = &extent->corners[1];
    if (position.east >= min->east && position.east <= max->east && position.north >= min->north &&
        position.north <= max->north)
        return false;
    min->east = position.east < min->east ? position.east : min->east;
    min->north = position.north < min->north ? position.north : min->north;
    max->east = position.east > max->east ? position.east : max->east;
    max->north = position.north > max->north ? position.north : max->north;
    return true;
}

static bool is_on_edge(const struct scene_extent *extent, struct evoron_position position)
{
    return position.east == extent->corners[0].east || position.east == extent->corners[1].east ||
           position.north == extent->corners[0].north || position.north == extent->corners[1].north;
}

static void note_new_box(struct scene *scene)
{
    if (!scene->settings.area)
        scene->revisions.water++;
}

static void refresh_extent(struct scene *scene)
{
    if (!scene->extent.is_stale)
        return;
    struct scene_extent extent = NO_EXTENT;
    for (size_t i = 0; i < scene->roster.count; i++)
        if (roster_is_ready(roster_at(&scene->roster, i)))
            extend(&extent, roster_at(&scene->roster, i)->position);
    if (memcmp(extent.corners, scene->extent.corners, sizeof extent.corners) != 0)
        note_new_box(scene);
    scene->extent = extent;
}

struct evoron_box scene_box(struct scene *scene)
{
    refresh_extent(scene);
    const struct evoron_position *corners = scene->extent.corners;
    return evoron_box_around(corners, corners[0].east <= corners[1].east ? 2 : 0);
}

uint64_t scene_water_revision(struct scene *scene)
{
    if (!scene->settings.area)
        refresh_extent(scene);
    return scene->revisions.water;
}

bool scene_is_move(const struct view_vehicle *from, const struct view_vehicle *to)
{
    return !roster_is_same_position(from, to) || from->service != to->service ||
           !roster_is_same_description(from, to);
}

/* By id, so that every member leaves out the same ones, whatever it heard first. */
static uint32_t find_first_surplus(const struct scene *scene)
{
    const struct roster *roster = &scene->roster;
    size_t count = 0;
    for (size_t i = 0; scene->described_count > SCENE_DESCRIBED_MAX; i++)
        if (roster_is_described(roster_at(roster, i)) && count++ == SCENE_DESCRIBED_MAX)
            return roster->keys[i];
    return EVORON_NO_KEY;
}

void scene_replace(struct scene *scene, uint32_t key, const struct view_vehicle *vehicle)
{
    const struct view_vehicle *known = scene_vehicle(scene, key);
    if (scene_is_move(known, vehicle)) {
        if (roster_is_ready(known) && is_on_edge(&scene->extent, known->position))
            scene->extent.is_stale = true;
        if (roster_is_ready(vehicle) && extend(&scene->extent, vehicle->position))
            note_new_box(scene);
        scene->revisions.fleet++;
    }
    bool was_described = roster_is_described(known), is_described = roster_is_described(vehicle);
    scene->revisions.members += known->held != vehicle->held;
    scene->held_count = scene->held_count - known->held + vehicle->held;
    scene->ready_count = scene->ready_count - roster_is_ready(known) + roster_is_ready(vehicle);
    scene->described_count = scene->described_count - was_described + is_described;
    roster_replace(&scene->roster, key, vehicle);
    if (was_described != is_described)
        scene->first_surplus = find_first_surplus(scene);
}

enum service scene_service(const struct scene *scene, uint32_t key)
{
    const struct view_vehicle *vehicle = scene_vehicle(scene, key);
    if (vehicle->service != SERVICE_IN || !scene->settings.is_described)
        return vehicle->service;
    if (!roster_is_described(vehicle))
        return SERVICE_UNDESCRIBED;
    bool is_surplus = scene->first_surplus != EVORON_NO_KEY &&
                      roster_compare(&scene->roster, key, scene->first_surplus) >= 0;
    return is_surplus ? SERVICE_OUT : SERVICE_IN;
}

bool scene_is_serving(const struct scene *scene, uint32_t key)
{
    return scene_vehicle(scene, key)->has_position && scene_service(scene, key) == SERVICE_IN;
}

bool scene_can_price(const struct scene *scene, uint32_t key)
{
    return scene_vehicle(scene, key)->has_position && !view_settings_lack_speed(&scene->settings) &&
           (!scene->settings.is_described || scene_description(scene, key));
}

bool scene_has_serving(const struct scene *scene)
{
    for (size_t i = 0; i < scene->roster.count; i++)
        if (scene_is_serving(scene, scene->roster.keys[i]))
            return true;
    return false;
}

size_t scene_list_serving(const struct scene *scene, uint32_t *keys,
                          struct evoron_position *positions)
{
    size_t count = 0;
    for (size_t i = 0; i < scene->roster.count; i++) {
        if (scene_is_serving(scene, scene->roster.keys[i])) {
            positions[count] = roster_at(&scene->roster, i)->position;
            keys[count++] = scene->roster.keys[i];
        }
    }
    return count;
}

const struct description *scene_description(const struct scene *scene, uint32_t key)
{
    const struct view_vehicle *vehicle = scene_vehicle(scene, key);
    return scene->settings.is_described && roster_is_described(vehicle) ? vehicle->description
                                                                        : NULL;
}

void scene_list_warnings(const struct scene *scene, const struct reporter *reporter)
{
    enum { NAMED_MAX = 16 };
    const struct roster *roster = &scene->roster;
    size_t count = 0;
    if (!scene->settings.is_described)
        return;
    for (size_t i = 0; i < roster->count; i++) {
        const struct view_vehicle *vehicle = roster_at(roster, i);
        if (vehicle->has_position && !roster_is_described(vehicle) && count++ < NAMED_MAX)
            reporter_warn(reporter,
                          "%s is not described, and the swarm is, so it is out of service; give it "
                          "a speed, a power and a hotel_load",
                          vehicle->id);
    }
    if (count > NAMED_MAX)
        reporter_warn(reporter, "%zu vehicles in all are out of service for want of a description",
                      count);
    if (scene->first_surplus != EVORON_NO_KEY)
        reporter_warn(reporter,
                      "%zu vehicles are described, beyond the limit of %d, so %s and those whose "
                      "ids come after it are out of service",
                      scene->described_count, SCENE_DESCRIBED_MAX,
                      scene_vehicle(scene, scene->first_surplus)->id);
}

struct evoron_point scene_point_or_origin(const struct scene *scene, uint32_t key)
{
    if (key == EVORON_NO_KEY || !scene_vehicle(scene, key)->has_position)
        return (struct evoron_point){0, 0};
    return evoron_position_to_point(scene_vehicle(scene, key)->position);
}

struct clipper *scene_clipper(struct scene *scene, struct error *error)
{
    if (!scene->clipper)
        scene->clipper = clipper_pool_borrow(scene->pool, error);
    if (scene->clipper && !scene->settings.area)
        clipper_set_box(scene->clipper, scene_box(scene));
    return scene->clipper;
}

bool scene_succeeded(enum evoron_status status, struct error *error)
{
    if (status == EVORON_OK)
        return true;
    if (status == EVORON_TOO_FAR)
        return error_set(error, ERROR_TOO_LARGE,
                         "the position is beyond the limit of 500 km from the origin");
    return error_set(error, status == EVORON_NO_MEMORY ? ERROR_NO_MEMORY : ERROR_SYSTEM, "%s",
                     evoron_status_text(status));
}
