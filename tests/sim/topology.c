#include "tests/sim/topology.h"

#include <math.h>
#include <stdlib.h>

const char *topology_name(enum topology topology)
{
    static const char *const names[] = {"full", "chain", "ring", "star", "grid", "bridge"};
    return names[topology];
}

/* For `a` below `b`. */
static bool are_linked(enum topology topology, size_t count, size_t a, size_t b)
{
    size_t width = (size_t)ceil(sqrt((double)count));
    size_t half = count / 2;
    switch (topology) {
    case TOPOLOGY_CHAIN:
        return b == a + 1;
    case TOPOLOGY_RING:
        return b == a + 1 || b - a == count - 1;
    case TOPOLOGY_STAR:
        return a == 0;
    case TOPOLOGY_GRID:
        return (b == a + 1 && b % width != 0) || b == a + width;
    case TOPOLOGY_BRIDGE:
        return b < half || a >= half || (a == half - 1 && b == half);
    default:
        return true;
    }
}

void sim_arrange(struct sim *sim, enum topology topology)
{
    for (size_t b = 1; b < sim->count; b++) {
        for (size_t a = b; a-- > 0;) {
            if (are_linked(topology, sim->count, a, b))
                sim->vehicles[b].seeds[0] = a;
            else
                sim_cut(sim, a, b);
        }
    }
}

static bool are_in_range(const struct sim *sim, size_t a, size_t b)
{
    double east = sim->vehicles[a].position.east - sim->vehicles[b].position.east;
    double north = sim->vehicles[a].position.north - sim->vehicles[b].position.north;
    return east * east + north * north <= 1e6 * sim->network.range * sim->network.range;
}

bool sim_is_connected(const struct sim *sim)
{
    size_t *order = sim_need(malloc(sim->count * sizeof *order));
    for (size_t i = 0; i < sim->count; i++)
        order[i] = i;
    size_t reached = 1;
    for (size_t from = 0; from < reached; from++) {
        for (size_t i = reached; i < sim->count; i++) {
            size_t other = order[i];
            if (are_in_range(sim, order[from], other)) {
                order[i] = order[reached];
                order[reached++] = other;
            }
        }
    }
    free(order);
    return reached == sim->count;
}

static void wander(struct sim *sim, size_t number, double speed)
{
    struct sim_vehicle *vehicle = &sim->vehicles[number];
    struct gossip_position before = vehicle->position;
    double east = before.east / 1000.0 + vehicle->east_speed;
    double north = before.north / 1000.0 + vehicle->north_speed;
    vehicle->position.east = (int32_t)lround(1000 * east);
    vehicle->position.north = (int32_t)lround(1000 * north);
    bool is_moving = vehicle->east_speed != 0 || vehicle->north_speed != 0;
    if (is_moving && fmax(fabs(east), fabs(north)) <= sim->options.side / 2 &&
        sim_is_connected(sim)) {
        sim_move(sim, number, east, north);
        return;
    }
    vehicle->position = before;
    double heading = random_between(&sim->random, 0, 2 * M_PI);
    vehicle->east_speed = speed * sin(heading);
    vehicle->north_speed = speed * cos(heading);
}

void sim_roam(struct sim *sim, double speed, int64_t duration)
{
    int64_t end = sim->now + duration;
    for (size_t turn = 0; sim->now < end; turn++) {
        wander(sim, turn % sim->count, speed);
        sim_run(sim, SECONDS(1) / (int64_t)sim->count);
    }
}
