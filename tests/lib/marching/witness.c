#include "tests/lib/marching/witness.h"

#include <math.h>

#include "tests/lib/must.h"

static struct evoron_point minus(struct evoron_point a, struct evoron_point b)
{
    return (struct evoron_point){a.east - b.east, a.north - b.north};
}

static struct evoron_point ahead(struct evoron_point from, struct evoron_point way, double times)
{
    return (struct evoron_point){from.east + times * way.east, from.north + times * way.north};
}

static double dot(struct evoron_point a, struct evoron_point b)
{
    return a.east * b.east + a.north * b.north;
}

static double side_of(struct evoron_point a, struct evoron_point b, struct evoron_point point)
{
    return (b.east - a.east) * (point.north - a.north) -
           (b.north - a.north) * (point.east - a.east);
}

bool witness_encloses(const struct evoron_ring *rings, size_t count, struct evoron_point point)
{
    bool is_inside = false;
    for (const struct evoron_ring *ring = rings; ring < rings + count; ring++) {
        for (size_t i = 0, j = ring->count - 1; i < ring->count; j = i++) {
            struct evoron_point a = ring->points[j], b = ring->points[i];
            if ((a.north > point.north) != (b.north > point.north))
                is_inside ^= (side_of(a, b, point) > 0) == (b.north > a.north);
        }
    }
    return is_inside;
}

static double squared_distance(struct evoron_point a, struct evoron_point b,
                               struct evoron_point point)
{
    struct evoron_point way = minus(b, a);
    double along = dot(way, minus(point, a)), whole = dot(way, way);
    struct evoron_point foot = along <= 0 ? a : along >= whole ? b : ahead(a, way, along / whole);
    return dot(minus(point, foot), minus(point, foot));
}

double witness_clearance(const struct evoron_ring *rings, size_t count, struct evoron_point from,
                         struct evoron_point to)
{
    double least = INFINITY;
    for (const struct evoron_ring *ring = rings; ring < rings + count; ring++) {
        for (size_t i = 0, j = ring->count - 1; i < ring->count; j = i++) {
            struct evoron_point a = ring->points[j], b = ring->points[i];
            if (side_of(a, b, from) * side_of(a, b, to) < 0 &&
                side_of(from, to, a) * side_of(from, to, b) < 0)
                return 0;
            const double gaps[] = {squared_distance(from, to, a), squared_distance(a, b, from),
                                   squared_distance(a, b, to)};
            for (size_t k = 0; k < 3; k++)
                least = gaps[k] < least ? gaps[k] : least;
        }
    }
    return sqrt(least);
}

static double time_index(const struct evoron_field *field, double time)
{
    size_t at = 0;
    while (at + 2 < field->time_count && field->times[at + 1] < time)
        at++;
    const double *span = field->times + at;
    return field->time_count > 1 ? (double)at + (time - span[0]) / (span[1] - span[0]) : 0;
}

/* Each of the values round the place and time counts by how near it is. */
struct evoron_point witness_current(const struct evoron_sea *sea, struct evoron_point point,
                                    double elapsed)
{
    const struct evoron_field *field = &sea->field;
    double at[] = {(point.east - field->corner.east) / field->spacing,
                   (point.north - field->corner.north) / field->spacing,
                   time_index(field, sea->departure + elapsed)};
    const size_t sizes[] = {field->columns, field->rows, field->time_count};
    for (size_t axis = 0; axis < 3; axis++)
        at[axis] = fmin(fmax(at[axis], 0), (double)sizes[axis] - 1);
    struct evoron_point current = {0, 0};
    for (unsigned corner = 0; corner < 8; corner++) {
        size_t index = 0;
        double weight = 1;
        for (size_t axis = 3; axis-- > 0;) {
            size_t along = (size_t)at[axis] + (corner >> axis & 1);
            weight *= 1 - fabs(at[axis] - (double)along);
            index = index * sizes[axis] + along;
        }
        if (weight > 0) {
            struct evoron_velocity value = field->velocities[index];
            current = ahead(current, (struct evoron_point){value.east, value.north}, weight);
        }
    }
    return current;
}

double witness_cost(const struct evoron_sea *sea, struct evoron_point current,
                    struct evoron_point leg)
{
    double cruise = sea->cruise_speed * sea->cruise_speed, flow = dot(current, current);
    double along = dot(current, leg), length = dot(leg, leg);
    if (sea->metric == EVORON_METRIC_ENERGY)
        return 2 * (sqrt((flow + cruise) * length) - along);
    double time = length / (along + sqrt(along * along + (cruise - flow) * length));
    return time > 0 ? time : INFINITY;
}

double witness_watts(const struct evoron_vehicle *vehicle, double speed)
{
    double share = speed / vehicle->speed;
    return vehicle->hotel_load + (vehicle->power - vehicle->hotel_load) * share * share *
                                     (vehicle->exponent == 3 ? share : 1);
}

static double joules_a_metre(const struct evoron_vehicle *vehicle, double along, double across,
                             double ground)
{
    return witness_watts(vehicle, sqrt((ground - along) * (ground - along) + across)) / ground;
}

double witness_cost_for(const struct evoron_sea *sea, const struct evoron_vehicle *vehicle,
                        struct evoron_point current, struct evoron_point leg)
{
    if (!vehicle)
        return witness_cost(sea, current, leg);
    double length = sqrt(dot(leg, leg)), along = dot(current, leg) / length;
    double across = dot(current, current) - along * along;
    double high = along + sqrt(vehicle->top_speed * vehicle->top_speed - across);
    if (!(high > 0))
        return INFINITY;
    if (sea->metric == EVORON_METRIC_TIME)
        return length / high;
    double low = along > 0 ? along : 0, flat_out = joules_a_metre(vehicle, along, across, high);
    for (int i = 0; i < 6; i++) {
        double middle = (low + high) / 2;
        bool is_falling = joules_a_metre(vehicle, along, across, 1.000001 * middle) <
                          joules_a_metre(vehicle, along, across, middle);
        *(is_falling ? &low : &high) = middle;
    }
    return fmin(flat_out, joules_a_metre(vehicle, along, across, (low + high) / 2)) * length / 3600;
}

double witness_keep_times(const struct evoron_sea *sea, const struct evoron_vehicle *vehicle,
                          const struct evoron_waypoint *waypoints, size_t count, double *fastest)
{
    enum { STEPS_PER_LEG = 32 };
    double joules = *fastest = 0;
    for (const struct evoron_waypoint *from = waypoints; from + 1 < waypoints + count; from++) {
        struct evoron_point leg = minus(from[1].point, from->point);
        double duration = from[1].time - from->time;
        for (int i = 0; i < STEPS_PER_LEG && duration > 0; i++) {
            double share = (i + 0.5) / STEPS_PER_LEG;
            struct evoron_point current =
                witness_current(sea, ahead(from->point, leg, share), from->time + share * duration);
            struct evoron_point slip = ahead(current, leg, -1 / duration);
            *fastest = fmax(*fastest, sqrt(dot(slip, slip)));
            joules += witness_watts(vehicle, sqrt(dot(slip, slip))) * duration / STEPS_PER_LEG;
        }
    }
    return joules / 3600;
}

static double duration_of(const struct evoron_sea *sea, struct evoron_point current,
                          struct evoron_point leg)
{
    if (sea->metric == EVORON_METRIC_TIME)
        return witness_cost(sea, current, leg);
    return sqrt(dot(leg, leg) / (dot(current, current) + sea->cruise_speed * sea->cruise_speed));
}

double witness_follow(const struct evoron_sea *sea, const struct evoron_waypoint *waypoints,
                      size_t count, double *lateness)
{
    enum { STEPS_PER_LEG = 64 };
    double cost = 0, time = 0;
    *lateness = 0;
    for (size_t i = 1; i < count && cost < INFINITY; i++) {
        struct evoron_point from = waypoints[i - 1].point, step = {0, 0};
        step = ahead(step, minus(waypoints[i].point, from), 1.0 / STEPS_PER_LEG);
        for (int j = 0; j < STEPS_PER_LEG && dot(step, step) > 0; j++) {
            struct evoron_point middle = ahead(from, step, j + 0.5);
            double half = duration_of(sea, witness_current(sea, middle, time), step) / 2;
            struct evoron_point current = witness_current(sea, middle, time + half);
            cost += witness_cost(sea, current, step);
            time += duration_of(sea, current, step);
        }
        *lateness = fmax(*lateness, fabs(time - waypoints[i].time));
    }
    return cost;
}

double witness_drift_time(const struct evoron_sea *sea, struct evoron_point from,
                          struct evoron_point to)
{
    const double tick = 5, longest = 1e5;
    double gap = sqrt(dot(minus(to, from), minus(to, from)));
    for (int i = 0; i * tick < longest; i++) {
        from = ahead(from, witness_current(sea, from, (i + 0.5) * tick), tick);
        double next =
            sqrt(dot(minus(to, from), minus(to, from))) - sea->cruise_speed * (i + 1) * tick;
        if (next <= 0)
            return (i + gap / (gap - next)) * tick;
        gap = next;
    }
    return INFINITY;
}

enum { LONGEST_LEG = 10 };

struct dijkstra {
    const struct evoron_sea *sea;
    const struct evoron_vehicle *vehicle;
    const struct witness_lattice *lattice;
    int side;
    struct evoron_point *currents; /* at nodes, and halfway between them */
    double *costs;
    bool *is_done;
};

static struct evoron_point place_of(const struct witness_lattice *lattice, double x, double y)
{
    return (struct evoron_point){(x - lattice->reach) * lattice->spacing,
                                 (y - lattice->reach) * lattice->spacing};
}

/* Simpson's rule over each leg from the node. */
static void relax(struct dijkstra *search, int x, int y)
{
    const struct witness_lattice *lattice = search->lattice;
    int side = search->side;
    for (int v = y > LONGEST_LEG ? y - LONGEST_LEG : 0; v < side && v <= y + LONGEST_LEG; v++) {
        for (int u = x > LONGEST_LEG ? x - LONGEST_LEG : 0; u < side && u <= x + LONGEST_LEG; u++) {
            struct evoron_point from = place_of(lattice, x, y), to = place_of(lattice, u, v);
            if (search->is_done[v * side + u] ||
                squared_distance(from, to, lattice->island) < lattice->radius * lattice->radius)
                continue;
            const int samples[] = {4 * y * side + 2 * x, 2 * (y + v) * side + x + u,
                                   4 * v * side + 2 * u};
            double cost = search->costs[y * side + x];
            for (size_t i = 0; i < 3 && cost < search->costs[v * side + u]; i++)
                cost += (i == 1 ? 4 : 1) / 6.0 *
                        witness_cost_for(search->sea, search->vehicle, search->currents[samples[i]],
                                         minus(to, from));
            if (cost < search->costs[v * side + u])
                search->costs[v * side + u] = cost;
        }
    }
}

/* No leg costs less than `least`, so all nodes within that of the cheapest are final together. */
static bool settle_cheapest(struct dijkstra *search, double least)
{
    int count = search->side * search->side;
    double cheapest = INFINITY;
    for (int i = 0; i < count; i++)
        if (!search->is_done[i] && search->costs[i] < cheapest)
            cheapest = search->costs[i];
    for (int i = 0; i < count; i++) {
        if (!search->is_done[i] && search->costs[i] < cheapest + least) {
            search->is_done[i] = true;
            relax(search, i % search->side, i / search->side);
        }
    }
    return cheapest < INFINITY;
}

double *witness_search(const struct evoron_sea *sea, const struct evoron_vehicle *vehicle,
                       const struct witness_lattice *lattice, int start)
{
    int side = 2 * lattice->reach + 1;
    size_t count = (size_t)side * (size_t)side;
    struct dijkstra search = {sea,
                              vehicle,
                              lattice,
                              side,
                              calloc(4 * count, sizeof *search.currents),
                              calloc(count, sizeof *search.costs),
                              calloc(count, sizeof(bool))};
    must(search.currents && search.costs && search.is_done ? EVORON_OK : EVORON_NO_MEMORY);
    double fastest = 0;
    for (int y = 0; y < 2 * side; y++) {
        for (int x = 0; x < 2 * side; x++) {
            struct evoron_point current =
                witness_current(sea, place_of(lattice, x / 2.0, y / 2.0), 0);
            search.currents[2 * y * side + x] = current;
            fastest = fmax(fastest, sqrt(dot(current, current)));
        }
    }
    for (size_t i = 0; i < count; i++)
        search.costs[i] = i == (size_t)start ? 0 : INFINITY;
    double least = witness_cost_for(sea, vehicle, (struct evoron_point){fastest, 0},
                                    (struct evoron_point){lattice->spacing, 0});
    while (settle_cheapest(&search, least))
        continue;
    free(search.currents);
    free(search.is_done);
    return search.costs;
}
