/*
 * Cells, owners and routes round land, in a current that varies in space and time. A front starts
 * at every vehicle and marches over a grid, so the answers are close, not exact. They are the same
 * on every CPU.
 *
 * A vehicle or place outside the water is joined to the nearest water by a straight leg.
 *
 * Some calls take `vehicles`, with one description for each position, or one `vehicle`. Energies
 * are then in watt-hours, and the sea's cruise speed is not read. NULL is a fleet that is all
 * alike.
 */
#ifndef EVORON_MARCH_H
#define EVORON_MARCH_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include <evoron/field.h>
#include <evoron/grid.h>
#include <evoron/model.h>
#include <evoron/partition.h>
#include <evoron/plane.h>
#include <evoron/region.h>
#include <evoron/route.h>
#include <evoron/status.h>
#include <evoron/vehicle.h>

#ifdef __cplusplus
extern "C" {
#endif

/* The most described vehicles in one call. */
#define EVORON_MARCH_DESCRIBED_MAX 256

/* The longest time that a trip may be given, in seconds: two days. */
#define EVORON_WITHIN_MAX 172800.0

/* What a march runs through. The grid and the field's arrays must last as long as the march. */
struct evoron_sea {
    const struct evoron_grid *grid;
    struct evoron_field field;
    double departure; /* when the vehicles leave, on the field's clock */
    enum evoron_metric metric;
    double cruise_speed; /* as in a model, but above 0; a current may outrun it */
};

/*
 * A march calls `report` every millisecond or so, on the caller's thread, with the share of the
 * work that is done. If that returns false, the march ends with EVORON_CANCELLED. Every call that
 * takes a progress accepts NULL.
 */
struct evoron_progress {
    bool (*report)(void *context, double share);
    void *context;
};

/* A finished march. Immutable. */
struct evoron_march;

/* What a march is for. Each takes at least as long as the one before. */
enum evoron_march_scope {
    EVORON_MARCH_ONE_CELL = 0, /* the cell of the vehicle `key` */
    EVORON_MARCH_CELLS = 1,    /* every cell */
    EVORON_MARCH_OWNERS = 2,   /* every cell, and the owner and runner-up of every place */
};

struct evoron_march_request {
    const struct evoron_position
        *positions; /* a vehicle's key is its index; ties go to the lower */
    size_t count;
    enum evoron_march_scope scope;
    uint32_t key; /* read only for EVORON_MARCH_ONE_CELL */
};

enum evoron_status evoron_march_create(const struct evoron_sea *sea,
                                       const struct evoron_march_request *request,
                                       const struct evoron_progress *progress,
                                       struct evoron_march **march);

/* A cell may be in pieces. Vehicles on one spot form a queue only if their descriptions are equal.
 */
enum evoron_status evoron_march_create_for(const struct evoron_sea *sea,
                                           const struct evoron_march_request *request,
                                           const struct evoron_vehicle *vehicles,
                                           const struct evoron_progress *progress,
                                           struct evoron_march **march);
void evoron_march_destroy(struct evoron_march *march);

/* EVORON_NO_POSITION for an unknown key, and EVORON_INVALID for one outside the march's scope. */
enum evoron_status evoron_march_cell(const struct evoron_march *march, uint32_t key,
                                     struct evoron_region *region);

/*
 * The cheapest vehicle for a target, with its `route`, and, unless `runner_up` is NULL, the next
 * cheapest; its key is EVORON_NO_KEY if no other can get there. A trip has the energy and time of
 * the whole route, and the heading and speed of its start. Pass one route for any number of
 * targets, and it soon stops allocating.
 *
 * The scope must be EVORON_MARCH_OWNERS. EVORON_NO_POSITION for an empty fleet, and
 * EVORON_UNREACHABLE if no vehicle can get there.
 */
enum evoron_status evoron_march_owner(const struct evoron_march *march,
                                      struct evoron_position target, struct evoron_claim *owner,
                                      struct evoron_claim *runner_up, struct evoron_route *route);

/* The same answers in less time, since it leaves the route without waypoints. */
enum evoron_status evoron_march_quote(const struct evoron_march *march,
                                      struct evoron_position target, struct evoron_claim *owner,
                                      struct evoron_claim *runner_up, struct evoron_route *route);

/*
 * As evoron_march_owner(), for one target and with no march beforehand. It compares the vehicles'
 * own trips, and needs only the memory of one of them.
 */
enum evoron_status evoron_march_cheapest(const struct evoron_sea *sea,
                                         const struct evoron_position *positions,
                                         const struct evoron_vehicle *vehicles, size_t count,
                                         struct evoron_position target,
                                         const struct evoron_progress *progress,
                                         struct evoron_claim *owner, struct evoron_claim *runner_up,
                                         struct evoron_route *route);

/* One vehicle's best route, from a march of its own that stops there; or EVORON_UNREACHABLE. */
enum evoron_status evoron_march_trip(const struct evoron_sea *sea, struct evoron_position from,
                                     struct evoron_position to,
                                     const struct evoron_progress *progress,
                                     struct evoron_route *route);
enum evoron_status evoron_march_trip_for(const struct evoron_sea *sea,
                                         const struct evoron_vehicle *vehicle,
                                         struct evoron_position from, struct evoron_position to,
                                         const struct evoron_progress *progress,
                                         struct evoron_route *route);

/*
 * The cheapest way to be there `within` so many seconds of the sea's departure; or
 * EVORON_UNREACHABLE. The vehicle may hurry or dawdle. Unless `departure` is NULL, it may also wait
 * at no cost before it leaves, if that saves 1 %. That gets the seconds to wait, and the route's
 * times count from their end. It costs its quote if the vehicle keeps to those times, at a steady
 * speed over the ground on each leg.
 */
enum evoron_status evoron_march_trip_within(const struct evoron_sea *sea,
                                            const struct evoron_vehicle *vehicle,
                                            struct evoron_position from, struct evoron_position to,
                                            double within, const struct evoron_progress *progress,
                                            struct evoron_route *route, double *departure);

/*
 * The costs from one start to many places, in the metric's unit, or INFINITY where there is no
 * route. They are read off a march that stops once it has reached all the places, without following
 * routes, so they are rougher than a trip's. For speed, give the sea evoron_grid_coarse().
 */
enum evoron_status evoron_march_costs(const struct evoron_sea *sea, struct evoron_position from,
                                      const struct evoron_position *places, size_t count,
                                      const struct evoron_progress *progress, double *costs);

/* Also gives the seconds that each way takes, unless `times` is NULL. */
enum evoron_status evoron_march_costs_for(const struct evoron_sea *sea,
                                          const struct evoron_vehicle *vehicle,
                                          struct evoron_position from,
                                          const struct evoron_position *places, size_t count,
                                          const struct evoron_progress *progress, double *costs,
                                          double *times);

#ifdef __cplusplus
}
#endif

#endif
