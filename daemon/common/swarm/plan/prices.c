#include "daemon/common/swarm/plan/prices.h"

#include <math.h>
#include <stdlib.h>

#include "daemon/common/swarm/engine/battery.h"
#include "daemon/common/swarm/engine/marching_cache.h"

enum { BUCKET_BITS = 12, BUCKET_COUNT = 1 << BUCKET_BITS, SAMPLES_MAX = 7 };

/* A true price holds for a departure this near to its own, while its guess is within this share. */
#define HOLDS_FOR_SECONDS 120.0
#define HOLDS_WITHIN_SHARE 0.0075

static const struct evoron_leg FORBIDDEN = {INFINITY, INFINITY, INFINITY, INFINITY};

struct true_price {
    struct evoron_vehicle vehicle;
    struct evoron_position from, to;
    double date;
    struct evoron_leg guess, leg;
    bool is_fastest_true, is_wanted;
    uint32_t next; /* in its chain: an index from 1, or 0 at the end */
};

void prices_free(struct prices *prices)
{
    detours_free(&prices->detours);
    free(prices->known.items);
    free(prices->buckets);
}

/* One that spends as many watt-hours as a plain vehicle spends m²/s, as far as the ranges allow. */
static struct evoron_vehicle stand_in(double cruise_speed, enum evoron_metric metric)
{
    double speed = fmin(fmax(cruise_speed, EVORON_VEHICLE_SPEED_MIN), 300);
    double hotel_load = SECONDS_IN_HOUR * speed * speed;
    return (struct evoron_vehicle){speed, 2 * hotel_load, hotel_load,
                                   metric == EVORON_METRIC_TIME ? speed : EVORON_VEHICLE_SPEED_MAX,
                                   2};
}

static struct evoron_vehicle vehicle_of(const struct prices *prices, uint32_t key)
{
    const struct description *description = scene_description(prices->engine->scene, key);
    return description ? description->vehicle
                       : stand_in(prices->model.cruise_speed, prices->model.metric);
}

static double date_of(const struct prices *prices, const struct plan_passage *passage)
{
    return prices->currents ? prices->sea.departure + passage->departure : 0;
}

/* The mean at a quarter and three quarters of the way, whenever the vehicle may be there. */
static struct evoron_velocity current_on(const struct prices *prices,
                                         const struct plan_passage *passage, double speed,
                                         double window)
{
    if (!prices->currents)
        return prices->steady;
    struct evoron_point from = evoron_position_to_point(prices->places->items[passage->from]);
    struct evoron_point to = evoron_position_to_point(prices->places->items[passage->to]);
    double east = (to.east - from.east) / 4, north = (to.north - from.north) / 4;
    double quarter = sqrt(east * east + north * north) / speed;
    int samples = 1 + (int)fmin(window / SECONDS_IN_HOUR, SAMPLES_MAX - 1);
    struct evoron_velocity mean = {0, 0};
    for (int i = 0; i < samples; i++)
        for (int quarters = 1; quarters <= 3; quarters += 2) {
            struct evoron_velocity current = evoron_field_at(
                &prices->sea.field,
                (struct evoron_point){from.east + quarters * east, from.north + quarters * north},
                date_of(prices, passage) + window * (i + 0.5) / samples + quarters * quarter);
            mean.east += current.east / (float)(2 * samples);
            mean.north += current.north / (float)(2 * samples);
        }
    return mean;
}

struct evoron_leg prices_guess(const struct prices *prices, const struct plan_passage *passage,
                               double window)
{
    const struct evoron_vehicle priced = vehicle_of(prices, passage->key), *vehicle = &priced;
    const struct scene *scene = prices->engine->scene;
    struct evoron_position from = prices->places->items[passage->from];
    struct evoron_position to = prices->places->items[passage->to];
    struct evoron_velocity current = current_on(prices, passage, vehicle->speed, window);
    double stretch = detours_stretch(&prices->detours, passage->from, passage->to);
    struct evoron_trip usual;
    if (isinf(stretch) ||
        evoron_vehicle_trip(vehicle, prices->model.metric, current, from, to, &usual) != EVORON_OK)
        return FORBIDDEN;
    struct evoron_trip fastest = usual;
    if (prices->may_hurry && scene->settings.is_described) {
        evoron_vehicle_trip(vehicle, EVORON_METRIC_TIME, current, from, to, &fastest);
    } else if (prices->may_hurry) {
        struct evoron_vehicle hasty =
            stand_in(ENGINE_PLAIN_SPEED_UP * vehicle->speed, EVORON_METRIC_ENERGY);
        evoron_vehicle_trip(&hasty, EVORON_METRIC_ENERGY, current, from, to, &fastest);
        fastest.energy -= (hasty.hotel_load - vehicle->hotel_load) * fastest.time / SECONDS_IN_HOUR;
    }
    return (struct evoron_leg){stretch * usual.energy, stretch * usual.time,
                               stretch * fastest.energy, stretch * fastest.time};
}

static uint32_t *bucket_of(const struct prices *prices, struct evoron_position from,
                           struct evoron_position to)
{
    uint32_t hash = 0;
    const int32_t parts[] = {from.east, from.north, to.east, to.north};
    for (size_t i = 0; i < 4; i++)
        hash = (hash + (uint32_t)parts[i]) * 0x9e3779b1U;
    return &prices->buckets[hash >> (32 - BUCKET_BITS)];
}

static void chain(struct prices *prices, size_t index)
{
    struct true_price *price = &prices->known.items[index];
    uint32_t *bucket = bucket_of(prices, price->from, price->to);
    price->next = *bucket;
    *bucket = (uint32_t)index + 1;
}

static bool is_near(double a, double b)
{
    return a == b || fabs(a - b) <= HOLDS_WITHIN_SHARE * fmin(a, b);
}

static bool holds_for(const struct true_price *known, const struct true_price *wanted)
{
    const struct evoron_vehicle *a = &known->vehicle, *b = &wanted->vehicle;
    return known->from.east == wanted->from.east && known->from.north == wanted->from.north &&
           known->to.east == wanted->to.east && known->to.north == wanted->to.north &&
           a->speed == b->speed && a->power == b->power && a->hotel_load == b->hotel_load &&
           a->top_speed == b->top_speed && a->exponent == b->exponent &&
           fabs(known->date - wanted->date) <= HOLDS_FOR_SECONDS &&
           is_near(known->guess.energy, wanted->guess.energy) &&
           is_near(known->guess.time, wanted->guess.time);
}

/* Fills in `wanted` up to its guess, and returns the true price that holds for it, or NULL. */
static struct true_price *find(struct prices *prices, const struct plan_passage *passage,
                               struct true_price *wanted)
{
    *wanted = (struct true_price){.vehicle = vehicle_of(prices, passage->key),
                                  .from = prices->places->items[passage->from],
                                  .to = prices->places->items[passage->to],
                                  .date = date_of(prices, passage),
                                  .is_wanted = true};
    wanted->guess = prices_guess(prices, passage, 0);
    for (uint32_t at = *bucket_of(prices, wanted->from, wanted->to); at > 0;) {
        struct true_price *known = &prices->known.items[at - 1];
        if (holds_for(known, wanted)) {
            known->is_wanted = true;
            return known;
        }
        at = known->next;
    }
    return NULL;
}

static struct evoron_leg leg_of(const struct true_price *known, const struct evoron_leg *guessed)
{
    struct evoron_leg leg = known->leg;
    if (!known->is_fastest_true && guessed->fastest_time < guessed->time && isfinite(leg.time)) {
        leg.fastest_energy += guessed->fastest_energy - guessed->energy;
        leg.fastest_time *= guessed->fastest_time / guessed->time;
    }
    return leg;
}

bool prices_look_up(struct prices *prices, const struct plan_passage *passage,
                    struct evoron_leg *leg)
{
    struct true_price wanted, *known = find(prices, passage, &wanted);
    *leg = known ? leg_of(known, &wanted.guess) : wanted.guess;
    return known;
}

double prices_departure(struct prices *prices, const struct plan_passage *passage)
{
    struct true_price wanted, *known = find(prices, passage, &wanted);
    return passage->departure + (known ? known->date - wanted.date : 0);
}

static bool find_route(struct prices *prices, const struct plan_passage *passage, double within,
                       struct evoron_trip *summary, struct error *error)
{
    const struct evoron_position *places = prices->places->items;
    struct engine_leg leg = {passage->key, places[passage->from], places[passage->to],
                             .delay = passage->departure, .within = within};
    struct engine_trip trip;
    prices->marches += prices->detours.fine != NULL;
    if (!prices->engine->kind->leg(prices->engine, &leg, &trip, error))
        return false;
    *summary = trip.key == EVORON_NO_KEY ? (struct evoron_trip){INFINITY, INFINITY, 0, 0} //
                                         : trip.summary;
    return true;
}

bool prices_route(struct prices *prices, const struct plan_passage *passage, bool hurries,
                  struct evoron_leg *leg, struct error *error)
{
    struct true_price wanted, *known = find(prices, passage, &wanted);
    struct evoron_trip trip;
    if (!known) {
        if (!find_route(prices, passage, INFINITY, &trip, error))
            return false;
        /* Where any trip is free and takes for ever, the guess still tells the nearest. */
        wanted.leg = isfinite(trip.energy) && isinf(trip.time)
                         ? wanted.guess
                         : (struct evoron_leg){trip.energy, trip.time, trip.energy, trip.time};
        if (!ARRAY_PUSH(&prices->known, wanted))
            return error_no_memory(error);
        chain(prices, prices->known.count - 1);
        known = &prices->known.items[prices->known.count - 1];
    }
    if (hurries && prices->may_hurry && !known->is_fastest_true && isfinite(known->leg.time)) {
        if (!find_route(prices, passage, 0, &trip, error))
            return false;
        known->leg.fastest_energy = trip.energy;
        known->leg.fastest_time = trip.time;
        known->is_fastest_true = true;
    }
    *leg = leg_of(known, &wanted.guess);
    return true;
}

/* Of a straight trip that takes so long. */
static double energy_in(const struct evoron_vehicle *vehicle, struct evoron_point way,
                        struct evoron_velocity current, double time)
{
    double east = way.east / time - current.east, north = way.north / time - current.north;
    return evoron_vehicle_power(vehicle, sqrt(east * east + north * north)) * time;
}

double prices_hurried_energy(const struct prices *prices, const struct plan_passage *passage,
                             const struct evoron_leg *leg, double hurry)
{
    struct evoron_vehicle vehicle = vehicle_of(prices, passage->key);
    struct evoron_leg guessed = prices_guess(prices, passage, 0);
    if (!(guessed.fastest_time < guessed.time))
        return INFINITY;
    struct evoron_velocity current = current_on(prices, passage, vehicle.speed, 0);
    struct evoron_point from = evoron_position_to_point(prices->places->items[passage->from]);
    struct evoron_point to = evoron_position_to_point(prices->places->items[passage->to]);
    double stretch = detours_stretch(&prices->detours, passage->from, passage->to);
    struct evoron_point way = {stretch * (to.east - from.east), stretch * (to.north - from.north)};
    double time = guessed.time - hurry * (guessed.time - guessed.fastest_time);
    double added = energy_in(&vehicle, way, current, time) / SECONDS_IN_HOUR - guessed.energy;
    /* Where the usual pace is all but the fastest, this divides one rounding error by another. */
    double share = fmin(fmax(added / (guessed.fastest_energy - guessed.energy), 0), 1);
    return leg->energy + share * (leg->fastest_energy - leg->energy);
}

static bool is_same_sea(const struct prices *prices, const struct scene *scene,
                        const struct currents *currents)
{
    const struct evoron_model *a = &prices->model, *b = &scene->model;
    return prices->detours.fine == scene->settings.grid && prices->currents == currents &&
           a->metric == b->metric && a->cruise_speed == b->cruise_speed &&
           (currents || (a->flow_speed == b->flow_speed && a->flow_toward == b->flow_toward));
}

bool prices_begin(struct prices *prices, struct engine *engine, const struct places *places,
                  bool may_hurry, struct error *error)
{
    const struct scene *scene = engine->scene;
    const struct view_settings *settings = &scene->settings;
    /* Straight trips take the flow of this minute for steady. */
    const struct currents *currents = settings->grid ? view_settings_currents(settings) : NULL;
    if (!is_same_sea(prices, scene, currents))
        prices->known.count = 0;
    prices->currents = currents;
    prices->model = scene->model;
    prices->engine = engine;
    prices->marches = 0;
    prices->places = places;
    prices->may_hurry = may_hurry && settings->metric == EVORON_METRIC_ENERGY &&
                        (settings->is_described || settings->cruise_speed > 0);
    if (currents)
        prices->sea = marching_sea(settings, &prices->steady);
    prices->steady = view_flow_velocity(
        &(struct view_flow){.speed = scene->model.flow_speed, .toward = scene->model.flow_toward});

    free(prices->buckets);
    prices->buckets = calloc(BUCKET_COUNT, sizeof *prices->buckets);
    if (!prices->buckets)
        return error_no_memory(error);
    for (size_t i = 0; i < prices->known.count; i++) {
        prices->known.items[i].is_wanted = false;
        chain(prices, i);
    }
    return detours_update(&prices->detours, scene, places, error);
}

void prices_end(struct prices *prices)
{
    size_t kept = 0;
    for (size_t i = 0; i < prices->known.count; i++)
        if (prices->known.items[i].is_wanted)
            prices->known.items[kept++] = prices->known.items[i];
    prices->known.count = kept;
}
