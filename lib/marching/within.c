/*
 * The cheapest way to be somewhere in time. Each of a row of departures gets a rough route from the
 * coarse grid, which is retimed as a whole. The best few are then refined, and their quotes decide.
 * The ordinary trip and the quickest one compete too, so the answer is never worse than those.
 */
#include <stdlib.h>

#include "lib/marching/front/front.h"
#include "lib/marching/route/route.h"

/* In seconds. A measured tide is so uneven that retiming finds no best departure from further. */
static const double DEPARTURE_SPACING = 900;
enum { LEAST_DEPARTURES = 8 };

/* One in so many departures gets a march. */
enum { DEPARTURES_PER_MARCH = 3 };

/* Each duration that is tried is shorter by this ratio, down to this share of slack water's. */
static const double DURATION_RATIO = 1.15;
static const double SHORTEST_DURATION = 0.1;

/* A wait must save this share. */
static const double WORTH_A_WAIT = 0.01;

/* A draft is refined only if it is this near to beating the answer. */
static const double DRAFT_DOUBT = 0.02;
enum { MOST_REFINED = 4 };

/* A timetable may need this much of the top speed for a moment. */
static const double MOST_HASTE = 1.01;

/* The first stages make a draft, and the rest refine it. */
static const struct {
    double change, strictness;
} STAGES[] = {{1, 30}, {1, 300}, {0.3, 1000}, {0.15, 3000}, {0.15, 10000}};
enum { DRAFT_STAGES = 2, STAGE_COUNT = sizeof STAGES / sizeof *STAGES };

struct draft {
    struct timetable table;
    struct time_window window;
    double cost;
    int number; /* which settles ties */
};

struct arrival_search {
    const struct evoron_sea *sea;
    const struct evoron_vehicle *vehicle;
    struct evoron_position from, to;
    double within;
    bool may_wait;
    struct staged_progress progress;
    struct drive drive;
    struct medium medium;

    struct evoron_route *rough, *slack; /* to work in, and the way through slack water */
    ARRAY(struct draft) drafts;
    struct timetable spare;

    struct evoron_route *route; /* the answer so far */
    double cost, departure; /* its cost is infinite if there is none, and counts a wait's price */
};

static double with_wait(double cost, double departure)
{
    return departure > 0 ? cost / (1 - WORTH_A_WAIT) : cost;
}

/* Takes the draft through some stages. False when out of memory. */
static bool work_on(struct arrival_search *search, struct draft *draft, size_t first, size_t end)
{
    for (size_t i = first; i < end && !isnan(draft->cost); i++)
        draft->cost = timetable_divide(&draft->table, &search->medium, STAGES[i].change)
                          ? timetable_retime(&draft->table, &search->medium, draft->window,
                                             STAGES[i].strictness)
                          : NAN;
    draft->cost = with_wait(draft->cost, draft->table.items[0].time);
    return !isnan(draft->cost);
}

/* From the shape of a route, between two times in seconds. False when out of memory. */
static bool add_draft(struct arrival_search *search, const struct evoron_route *shape, double start,
                      double end, bool may_wait)
{
    double seconds = search->medium.seconds, deadline = search->within / seconds;
    if (!ARRAY_PUSH(&search->drafts, (struct draft){.window = {may_wait, deadline}}))
        return false;
    struct draft *draft = &search->drafts.items[search->drafts.count - 1];
    draft->number = (int)search->drafts.count;
    return timetable_of_waypoints(&draft->table, &search->medium, shape->waypoints.items,
                                  shape->waypoints.count, start / seconds, end / seconds) &&
           work_on(search, draft, 0, DRAFT_STAGES);
}

static const struct evoron_progress *next_stage(struct staged_progress *progress)
{
    return progress_stage(progress, (uint32_t)progress->stage + 1, (uint32_t)progress->stages);
}

static enum evoron_status find_route(struct arrival_search *search, const struct evoron_sea *sea,
                                     struct evoron_route *route)
{
    return evoron_march_trip_for(sea, search->vehicle, search->from, search->to,
                                 next_stage(&search->progress), route);
}

static void swap(struct evoron_route *a, struct evoron_route *b)
{
    struct evoron_route kept = *a;
    *a = *b;
    *b = kept;
}

/* A march's own trip under that metric: as an answer if it is in time, and as a draft. */
static enum evoron_status leave_now(struct arrival_search *search, enum evoron_metric metric)
{
    struct evoron_sea sea = *search->sea;
    sea.metric = metric;
    enum evoron_status status = find_route(search, &sea, search->rough);
    if (status != EVORON_OK)
        return status == EVORON_UNREACHABLE ? EVORON_OK : status;
    struct evoron_trip trip = search->rough->trip;
    if (trip.time > 0 &&
        !add_draft(search, search->rough, 0, lesser(trip.time, search->within), false))
        return EVORON_NO_MEMORY;
    if (trip.time <= search->within) {
        swap(search->route, search->rough);
        search->cost = trip.energy / medium_true_energy(&search->medium, 1);
    }
    return EVORON_OK;
}

/* When a trip of that shape had best end, if it starts then. Both are in seconds. */
static bool choose_end(struct arrival_search *search, const struct evoron_route *shape,
                       double start, double *end)
{
    double least = INFINITY, seconds = search->medium.seconds, duration = search->within - start;
    do {
        if (!timetable_of_waypoints(&search->spare, &search->medium, shape->waypoints.items,
                                    shape->waypoints.count, start / seconds,
                                    (start + duration) / seconds))
            return false;
        double cost =
            timetable_guess(&search->spare, &search->medium, STAGES[DRAFT_STAGES - 1].strictness);
        *end = cost < least ? start + duration : *end;
        least = lesser(cost, least);
        duration /= DURATION_RATIO;
    } while (duration > SHORTEST_DURATION * shape->trip.time);
    return true;
}

/*
 * A march can miss a way that the tide opens later, or misjudge how long to take over it. So the
 * way through slack water is tried too. In a current that is the same everywhere, it alone will do.
 */
static enum evoron_status draft_departure(struct arrival_search *search, struct evoron_sea sea,
                                          double start, bool marches)
{
    const struct evoron_progress *progress = next_stage(&search->progress);
    if (progress && !progress->report(progress->context, 0))
        return EVORON_CANCELLED;
    double end = search->within;
    if (!choose_end(search, search->slack, start, &end) ||
        !add_draft(search, search->slack, start, end, start > 0))
        return EVORON_NO_MEMORY;
    if (!marches || isinf(search->medium.field_step))
        return EVORON_OK;
    sea.departure += start;
    enum evoron_status status = find_route(search, &sea, search->rough);
    if (status != EVORON_OK)
        return status == EVORON_UNREACHABLE ? EVORON_OK : status;
    double duration = search->rough->trip.time;
    end = lesser(start + duration, search->within);
    return add_draft(search, search->rough, greater(0, end - duration), end, true)
               ? EVORON_OK
               : EVORON_NO_MEMORY;
}

static enum evoron_status leave_later(struct arrival_search *search, size_t departures)
{
    struct evoron_sea sea = *search->sea;
    sea.grid = evoron_grid_coarse(sea.grid);
    struct evoron_sea still = sea;
    still.field =
        (struct evoron_field){{0, 0}, 1, 1, 1, 1, &sea.departure, &(struct evoron_velocity){0, 0}};
    enum evoron_status status = find_route(search, &still, search->slack);
    for (size_t i = 0; status == EVORON_OK && i < departures; i++)
        status = draft_departure(search, sea, search->within * (double)i / (double)departures,
                                 i % DEPARTURES_PER_MARCH == 1);
    return status == EVORON_UNREACHABLE ? EVORON_OK : status;
}

static bool refine(struct arrival_search *search, struct draft *draft)
{
    if (!work_on(search, draft, DRAFT_STAGES, STAGE_COUNT))
        return false;
    struct exertion exertion = timetable_follow(&draft->table, &search->medium);
    double departure = draft->table.items[0].time, cost = with_wait(exertion.cost, departure);
    if (exertion.haste > MOST_HASTE || cost >= search->cost)
        return true;
    search->cost = cost;
    search->departure = departure * search->medium.seconds;
    return route_fill_timed(search->route, &draft->table, &search->medium);
}

static int by_cost(const void *first, const void *second)
{
    const struct draft *a = first, *b = second;
    return a->cost != b->cost ? (a->cost > b->cost) - (a->cost < b->cost) : a->number - b->number;
}

static bool refine_best(struct arrival_search *search)
{
    struct draft *drafts = search->drafts.items;
    size_t count = search->drafts.count;
    if (count > 1)
        qsort(drafts, count, sizeof *drafts, by_cost);
    for (size_t i = 0; i < count && i < MOST_REFINED; i++)
        if (drafts[i].cost < search->cost * (1 + DRAFT_DOUBT) && !refine(search, &drafts[i]))
            return false;
    return true;
}

static enum evoron_status run(struct arrival_search *search)
{
    size_t departures = search->medium.is_steady ? 0
                        : !search->may_wait
                            ? 1
                            : (size_t)greater(LEAST_DEPARTURES, search->within / DEPARTURE_SPACING);
    search->progress.stages = (double)departures * (1 + 1.0 / DEPARTURES_PER_MARCH) + 5;
    enum evoron_status status = leave_now(search, search->sea->metric);
    if (status == EVORON_OK && search->cost == INFINITY && search->drive.kind == DRIVE_POWERED)
        status = leave_now(search, EVORON_METRIC_TIME);
    if (status == EVORON_OK && search->cost > 0 && departures > 0)
        status = leave_later(search, departures);
    if (status == EVORON_OK && !refine_best(search))
        return EVORON_NO_MEMORY;
    return status == EVORON_OK && search->cost == INFINITY ? EVORON_UNREACHABLE : status;
}

enum evoron_status evoron_march_trip_within(const struct evoron_sea *sea,
                                            const struct evoron_vehicle *vehicle,
                                            struct evoron_position from, struct evoron_position to,
                                            double within, const struct evoron_progress *progress,
                                            struct evoron_route *route, double *departure)
{
    route_clear(route);
    if (medium_check(sea, vehicle, 1) != EVORON_OK || !(within > 0 && within <= EVORON_WITHIN_MAX))
        return EVORON_INVALID;
    struct arrival_search search = {sea,
                                    vehicle,
                                    from,
                                    to,
                                    within,
                                    .may_wait = departure != NULL,
                                    .progress.whole = progress,
                                    .drive = vehicle
                                                 ? drive_of_vehicle(vehicle, sea->metric)
                                                 : drive_of_metric(sea->metric, sea->cruise_speed),
                                    .rough = evoron_route_create(),
                                    .slack = evoron_route_create(),
                                    .route = route,
                                    .cost = INFINITY};
    search.medium = medium_of(sea, &search.drive);
    enum evoron_status status = search.rough && search.slack ? run(&search) : EVORON_NO_MEMORY;
    if (status == EVORON_OK) {
        struct access start = access_at(sea->grid, from), end = access_at(sea->grid, to);
        route->waypoints.items[0].point = start.point;
        route->waypoints.items[route->waypoints.count - 1].point = end.point;
        route->crosses_land = start.crosses_land || end.crosses_land;
        if (departure)
            *departure = search.departure;
    } else {
        route_clear(route);
    }
    for (size_t i = 0; i < search.drafts.count; i++)
        free(search.drafts.items[i].table.items);
    free(search.drafts.items);
    free(search.spare.items);
    evoron_route_destroy(search.rough);
    evoron_route_destroy(search.slack);
    return status;
}
