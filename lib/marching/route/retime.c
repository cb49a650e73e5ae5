/*
 * A leg's cost is its duration times the rate at its middle. It depends on six numbers: the places
 * and times of its ends. So the whole has a banded Hessian, and a step of Gauss and Newton's method
 * takes time in proportion to the points. The steps are damped, after Levenberg and Marquardt.
 *
 * The shore is felt only by touch. A step that would take a leg ashore is not taken, and the leg's
 * ends get more *drag*, which shortens their part of the next.
 */
#include <stdlib.h>

#include "lib/marching/grid/shore.h"
#include "lib/marching/route/timetable.h"

/* The unknowns of a point. Those of a leg are two such sets. */
enum { X, Y, TIME, UNKNOWNS, BAND = 2 * UNKNOWNS };

enum { MOST_TRIES = 100 };

/* It ends with a step that saves less than this share. */
static const double WORTH_A_STEP = 2e-5;

/* The fine begins at this share of the top speed, which leaves room for the current to change. */
static const double SPEED_LIMIT = 0.999;

/* A leg that is left with less than this share of the mean leg's time has collapsed. */
static const double SHORTEST_LEG = 0.001;

/* As a weight on an unknown, it keeps that where it is put. */
static const double IMMOVABLE = 1e30;

/* One equation: `band[i]` goes with the unknown that is i further on. */
struct row {
    double band[BAND], right;
};

struct retiming {
    struct timetable *table;
    struct medium *medium;
    struct time_window window;
    double strictness, damping;
    struct row *model, *rows; /* the table's equations, and a copy to solve */
    struct timed_spot *trial;
};

/* The rate, with the fine, and its first two derivatives by the speed. */
struct rate {
    double value, slope, curve;
};

static struct rate rate_at(const struct retiming *retiming, double speed, bool is_joining)
{
    const struct drive *drive = retiming->medium->drive;
    double n = drive->exponent;
    double curve = drive->propulsion * (n == 3 ? speed : 1);
    struct rate rate = {drive->hotel + curve * speed * speed, n * curve * speed,
                        n * (n - 1) * curve};
    double excess = speed - SPEED_LIMIT * drive->top;
    if (excess <= 0 || is_joining)
        return rate;
    double fine =
        retiming->strictness * drive_rate(drive, drive->top * drive->top) / drive->top / drive->top;
    return (struct rate){rate.value + fine * excess * excess, rate.slope + 2 * fine * excess,
                         rate.curve + 2 * fine};
}

/* A leg, at its middle. */
struct leg {
    struct spot middle, ground, current, water;
    double time, duration, speed;
    struct rate rate;
};

static struct leg leg_from(const struct retiming *retiming, const struct timed_spot *from)
{
    struct leg leg = {spot_between(from->spot, from[1].spot, 0.5),
                      .time = (from->time + from[1].time) / 2,
                      .duration = from[1].time - from->time};
    leg.ground = spot_scaled(spot_from(from->spot, from[1].spot), 1 / leg.duration);
    leg.current = medium_current(retiming->medium, leg.middle, leg.time);
    leg.water = spot_from(leg.current, leg.ground);
    leg.speed = greater(spot_gap(leg.current, leg.ground), 1e-9);
    leg.rate = rate_at(retiming, leg.speed, from->is_joining);
    return leg;
}

double timetable_guess(const struct timetable *table, struct medium *medium, double strictness)
{
    enum { READINGS = 12 };
    struct retiming retiming = {.medium = medium, .strictness = strictness};
    double cost = 0;
    for (const struct timed_spot *from = table->items; from + 1 < table->items + table->count;
         from++) {
        double duration = from[1].time - from->time;
        struct spot drifted = from->spot;
        for (int i = 0; i < READINGS; i++) {
            double share = (i + 0.5) / READINGS;
            struct spot current =
                medium_current(medium, spot_between(from->spot, from[1].spot, share),
                               from->time + share * duration);
            drifted = spot_along(drifted, current, duration / READINGS);
        }
        cost +=
            duration *
            rate_at(&retiming, spot_gap(drifted, from[1].spot) / duration, from->is_joining).value;
    }
    return cost;
}

static double cost_of(const struct retiming *retiming, const struct timed_spot *points)
{
    double cost = 0;
    for (size_t i = 0; i + 1 < retiming->table->count; i++) {
        struct leg leg = leg_from(retiming, &points[i]);
        cost += leg.duration * leg.rate.value;
    }
    return cost;
}

/* How the velocity through the water changes with each of the leg's unknowns. */
static void differentiate(struct medium *medium, const struct leg *leg, struct spot changes[BAND])
{
    double nudge = lesser(leg->duration, medium->field_step) / 64;
    const struct spot outright[UNKNOWNS] = {{1, 0}, {0, 1}, spot_scaled(leg->ground, -1)};
    for (int i = 0; i < UNKNOWNS; i++) {
        struct spot spot = spot_along(leg->middle, (struct spot){i == X, i == Y}, nudge);
        struct spot nudged = medium_current(medium, spot, leg->time + (i == TIME) * nudge);
        struct spot by_current = spot_scaled(spot_from(nudged, leg->current), 0.5 / nudge);
        changes[i] = spot_along(by_current, outright[i], -1 / leg->duration);
        changes[UNKNOWNS + i] = spot_along(by_current, outright[i], 1 / leg->duration);
    }
}

static void build_model(struct retiming *retiming)
{
    const struct timetable *table = retiming->table;
    memset(retiming->model, 0, UNKNOWNS * table->count * sizeof *retiming->model);
    for (size_t at = 0; at + 1 < table->count; at++) {
        struct leg leg = leg_from(retiming, &table->items[at]);
        struct spot changes[BAND], heading = spot_scaled(leg.water, 1 / leg.speed);
        differentiate(retiming->medium, &leg, changes);
        struct row *rows = &retiming->model[UNKNOWNS * at];
        for (int i = 0; i < BAND; i++) {
            double ahead = leg.duration * spot_dot(heading, changes[i]);
            double aside = leg.duration * spot_cross(heading, changes[i]);
            rows[i].right -= leg.rate.slope * ahead;
            for (int j = i; j < BAND; j++)
                rows[i].band[j - i] +=
                    leg.rate.curve * ahead * spot_dot(heading, changes[j]) +
                    leg.rate.slope / leg.speed * aside * spot_cross(heading, changes[j]);
        }
        rows[TIME].right += leg.rate.value;
        rows[UNKNOWNS + TIME].right -= leg.rate.value;
    }
}

/* Damping resists stretching a leg, and far less shifting the whole. */
static void restrain(struct retiming *retiming)
{
    const struct timed_spot *points = retiming->table->items;
    size_t last = retiming->table->count - 1;
    double whole = points[last].time - points[0].time;
    memcpy(retiming->rows, retiming->model, UNKNOWNS * (last + 1) * sizeof *retiming->rows);
    for (size_t at = 0; at <= last; at++) {
        struct row *rows = &retiming->rows[UNKNOWNS * at];
        bool is_fixed = at == 0 || at == last || points[at - 1].is_joining || points[at].is_joining;
        for (int i = X; i <= Y; i++)
            rows[i].band[0] += is_fixed ? IMMOVABLE : points[at].drag / whole;
        rows[TIME].band[0] += retiming->damping / whole / (double)last;
        for (int i = 0; at < last && i < UNKNOWNS; i++) {
            double spring = retiming->damping / (points[at + 1].time - points[at].time);
            rows[i].band[0] += spring;
            rows[i].band[UNKNOWNS] -= spring;
            rows[UNKNOWNS + i].band[0] += spring;
        }
    }
}

/* Gaussian elimination within the band. Each row's right side becomes its unknown. */
static void solve(struct row *rows, size_t count)
{
    for (size_t at = 0; at < count; at++) {
        for (size_t i = 1; i < BAND && at + i < count; i++) {
            double factor = rows[at].band[i] / rows[at].band[0];
            for (size_t j = i; j < BAND; j++)
                rows[at + i].band[j - i] -= factor * rows[at].band[j];
            rows[at + i].right -= factor * rows[at].right;
        }
    }
    for (size_t at = count; at-- > 0;) {
        for (size_t i = 1; i < BAND && at + i < count; i++)
            rows[at].right -= rows[at].band[i] * rows[at + i].right;
        rows[at].right /= rows[at].band[0];
    }
}

/* The first and last times are held at `start` and `end`, unless those are NAN. */
static void find_step(struct retiming *retiming, double start, double end)
{
    const struct timetable *table = retiming->table;
    const size_t ends[] = {0, table->count - 1};
    const double times[] = {start, end};
    restrain(retiming);
    for (size_t i = 0; i < 2; i++) {
        struct row *row = &retiming->rows[UNKNOWNS * ends[i] + TIME];
        row->band[0] += isnan(times[i]) ? 0 : IMMOVABLE;
        row->right += isnan(times[i]) ? 0 : IMMOVABLE * (times[i] - table->items[ends[i]].time);
    }
    solve(retiming->rows, UNKNOWNS * table->count);
    for (size_t at = 0; at < table->count; at++) {
        const struct row *step = &retiming->rows[UNKNOWNS * at];
        struct timed_spot *point = &retiming->trial[at];
        *point = table->items[at];
        point->spot = spot_along(point->spot, (struct spot){step[X].right, step[Y].right}, 1);
        point->time += step[TIME].right;
    }
    for (size_t i = 0; i < 2; i++)
        if (!isnan(times[i]))
            retiming->trial[ends[i]].time = times[i];
}

/* A time that would leave the window is held at its edge. Holding one may push the other out. */
static void find_step_in_window(struct retiming *retiming)
{
    struct time_window window = retiming->window;
    const struct timed_spot *first = retiming->trial, *last = first + retiming->table->count - 1;
    double start = window.may_wait ? NAN : 0, end = NAN;
    for (;;) {
        find_step(retiming, start, end);
        if (last->time > window.deadline)
            end = window.deadline;
        else if (first->time < 0)
            start = 0;
        else
            return;
    }
}

/* A step may not turn a leg's time round, nor come near that. */
static bool keeps_order(const struct retiming *retiming)
{
    const struct timed_spot *old = retiming->table->items, *trial = retiming->trial;
    for (size_t i = 1; i < retiming->table->count; i++)
        if (!(trial[i].time - trial[i - 1].time > (old[i].time - old[i - 1].time) / 4))
            return false;
    return true;
}

static bool stays_afloat(struct retiming *retiming)
{
    struct timed_spot *old = retiming->table->items, *trial = retiming->trial;
    bool is_afloat = true;
    for (size_t i = 1; i < retiming->table->count; i++) {
        if (old[i - 1].is_joining ||
            grid_has_leg(retiming->medium->grid, trial[i - 1].spot, trial[i].spot))
            continue;
        is_afloat = false;
        for (size_t end = i - 1; end <= i; end++)
            old[end].drag = lesser(greater(8 * old[end].drag, 8), IMMOVABLE);
    }
    return is_afloat;
}

static double descend(struct retiming *retiming)
{
    struct timetable *table = retiming->table;
    double cost = cost_of(retiming, table->items);
    build_model(retiming);
    for (int tries = 0; tries < MOST_TRIES; tries++) {
        find_step_in_window(retiming);
        bool is_orderly = keeps_order(retiming);
        double saving = is_orderly ? cost - cost_of(retiming, retiming->trial) : -INFINITY;
        if (fabs(saving) < WORTH_A_STEP * cost)
            break;
        if (saving < 0) {
            retiming->damping *= 6;
        } else if (stays_afloat(retiming)) {
            memcpy(table->items, retiming->trial, table->count * sizeof *table->items);
            cost -= saving;
            retiming->damping = greater(retiming->damping / 3, 0.01);
            build_model(retiming);
        }
    }
    return cost;
}

/* A leg that takes no time costs nothing, so the descent leaves its heading to chance. */
static void drop_collapsed_legs(struct timetable *table, const struct evoron_grid *grid)
{
    struct timed_spot *kept = table->items, *last = kept + table->count - 1;
    double shortest = SHORTEST_LEG * (last->time - kept->time) / (double)(table->count - 1);
    for (const struct timed_spot *point = kept + 1; point < last; point++) {
        bool is_collapsed = lesser(point->time - kept->time, last->time - point->time) < shortest;
        if (!is_collapsed || point->is_joining != kept->is_joining ||
            !(kept->is_joining || grid_has_leg(grid, kept->spot, point[1].spot)))
            *++kept = *point;
    }
    *++kept = *last;
    table->count = (size_t)(kept - table->items) + 1;
}

double timetable_retime(struct timetable *table, struct medium *medium, struct time_window window,
                        double strictness)
{
    size_t unknowns = UNKNOWNS * table->count;
    struct retiming retiming = {table, medium, window, strictness, .damping = 0.3};
    retiming.model = calloc(2 * unknowns, sizeof *retiming.model);
    retiming.trial = calloc(table->count, sizeof *retiming.trial);
    double cost = NAN;
    if (retiming.model && retiming.trial) {
        retiming.rows = retiming.model + unknowns;
        cost = descend(&retiming);
        drop_collapsed_legs(table, medium->grid);
    }
    free(retiming.model);
    free(retiming.trial);
    return cost;
}
