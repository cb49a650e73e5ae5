#include "daemon/common/swarm/engine/choice.h"

#include <math.h>
#include <stdlib.h>

#include "daemon/common/swarm/engine/battery.h"
#include "lib/base/array.h"

struct choice_candidate {
    struct evoron_claim claim; /* what no trip can beat, until it has been tried */
    double cost;               /* of that, in the metric's unit; INFINITY if there is no trip */
    double departure, charge_left;
    bool leaves_now; /* a second try, for a vehicle that lacks the charge to wait */
    enum { CANDIDATE_UNTRIED, CANDIDATE_SHORT, CANDIDATE_ABLE } state;
};

struct choice_comparison {
    struct engine *engine;
    const struct choice_request *request;
    struct choice_candidate *candidates; /* with room for two of each vehicle */
    size_t count;
};

static double cost_of(const struct scene *scene, const struct evoron_trip *trip)
{
    return scene->settings.metric == EVORON_METRIC_TIME ? trip->time : trip->energy;
}

static int compare_candidates(const void *left, const void *right, void *roster)
{
    const struct choice_candidate *a = left, *b = right;
    return a->cost != b->cost ? (a->cost > b->cost) - (a->cost < b->cost)
                              : roster_compare(roster, a->claim.key, b->claim.key);
}

static void sort_candidates(struct choice_comparison *comparison)
{
    qsort_r(comparison->candidates, comparison->count, sizeof *comparison->candidates,
            compare_candidates, &comparison->engine->scene->roster);
}

static void list_candidates(struct choice_comparison *comparison)
{
    const struct engine *engine = comparison->engine;
    const struct scene *scene = engine->scene;
    for (size_t i = 0; i < scene->roster.count; i++) {
        uint32_t key = scene->roster.keys[i];
        if (!scene_is_serving(scene, key))
            continue;
        struct evoron_trip least = engine->kind->least(engine, key, comparison->request->target);
        if (least.time <= comparison->request->within)
            comparison->candidates[comparison->count++] =
                (struct choice_candidate){.claim = {key, least}, .cost = cost_of(scene, &least)};
    }
    sort_candidates(comparison);
}

static bool find_trip(const struct choice_comparison *comparison,
                      const struct choice_candidate *candidate, struct engine_trip *trip,
                      struct error *error)
{
    struct engine *engine = comparison->engine;
    const struct choice_request *request = comparison->request;
    uint32_t key = candidate->claim.key;
    if (!candidate->leaves_now)
        return engine->kind->trip(engine, key, request->target, request->within, trip, error);
    const struct engine_leg leg = {key, scene_vehicle(engine->scene, key)->position,
                                   request->target, .within = request->within};
    if (!engine->kind->leg(engine, &leg, trip, error))
        return false;
    /* A leg that cannot be in time is given all the same. Times are good to a millisecond. */
    if (trip->summary.time > request->within + 0.001)
        trip->key = EVORON_NO_KEY;
    return true;
}

static bool find_charge_left(struct engine *engine, const struct choice_request *request,
                             struct evoron_claim claim, double departure, double *percent,
                             struct error *error)
{
    const struct battery_trip trip = {claim, request->target, departure,
                                      .may_estimate = request->purpose != ENGINE_SEARCH_ONE};
    *percent = NAN;
    return claim.key == EVORON_NO_KEY || battery_charge_left(engine, &trip, percent, error);
}

/* A trip that turns out dearer than `bar` cannot matter, and so its way home is not marched. */
static bool try_candidate(const struct choice_comparison *comparison,
                          struct choice_candidate *candidate, double bar, struct error *error)
{
    struct engine *engine = comparison->engine;
    struct engine_trip trip;
    candidate->cost = INFINITY;
    if (!find_trip(comparison, candidate, &trip, error))
        return false;
    if (trip.key == EVORON_NO_KEY || cost_of(engine->scene, &trip.summary) > bar)
        return true;
    candidate->claim.trip = trip.summary;
    candidate->cost = cost_of(engine->scene, &trip.summary);
    candidate->departure = trip.departure;
    if (!find_charge_left(engine, comparison->request, candidate->claim, trip.departure,
                          &candidate->charge_left, error))
        return false;
    bool is_short = battery_is_short(engine->scene, trip.key, candidate->charge_left);
    candidate->state = is_short ? CANDIDATE_SHORT : CANDIDATE_ABLE;
    return true;
}

/* From the most promising, until none of the rest could be the owner or the runner-up. */
static bool try_candidates(struct choice_comparison *comparison, struct error *error)
{
    double best = INFINITY, second = INFINITY;
    const double *bar = comparison->request->purpose == ENGINE_SEARCH_MANY_BRIEF ? &best : &second;
    for (size_t i = 0, count = comparison->count; i < count; i++) {
        struct choice_candidate *candidate = &comparison->candidates[i];
        if (candidate->cost > *bar)
            break;
        if (!try_candidate(comparison, candidate, *bar, error))
            return false;
        /* A wait draws the hotel load, so a vehicle that cannot afford it may leave at once. */
        if (candidate->state == CANDIDATE_SHORT && candidate->departure > 0) {
            struct choice_candidate *at_once = &comparison->candidates[comparison->count++];
            *at_once =
                (struct choice_candidate){.claim.key = candidate->claim.key, .leaves_now = true};
            candidate = at_once;
            if (!try_candidate(comparison, candidate, *bar, error))
                return false;
        }
        if (candidate->state == CANDIDATE_ABLE) {
            second = fmin(second, fmax(best, candidate->cost));
            best = fmin(best, candidate->cost);
        }
    }
    sort_candidates(comparison);
    return true;
}

/* The first that is able after `former`, or from the start if that is NULL; or NULL. */
static const struct choice_candidate *next_able(const struct choice_comparison *comparison,
                                                const struct choice_candidate *former)
{
    for (const struct choice_candidate *candidate = former ? former + 1 : comparison->candidates;
         candidate < comparison->candidates + comparison->count; candidate++)
        if (candidate->state == CANDIDATE_ABLE)
            return candidate;
    return NULL;
}

/* The owner's trip is found once more, since the engine keeps only its last route. */
static bool name_owner(const struct choice_comparison *comparison, struct owner_choice *choice,
                       struct error *error)
{
    const struct choice_candidate *owner = next_able(comparison, NULL);
    const struct choice_candidate *runner_up = owner ? next_able(comparison, owner) : NULL;
    for (const struct choice_candidate *candidate = comparison->candidates;
         candidate != owner && candidate < comparison->candidates + comparison->count; candidate++)
        if (candidate->state == CANDIDATE_SHORT && !candidate->leaves_now &&
            !(owner && candidate->claim.key == owner->claim.key))
            choice->passed_over[choice->passed_over_count++] = candidate->claim.key;
    choice->found = (struct engine_owner){
        .trip = {.key = EVORON_NO_KEY},
        .runner_up = runner_up ? runner_up->claim : (struct evoron_claim){.key = EVORON_NO_KEY},
    };
    choice->charge_left = owner ? owner->charge_left : (double)NAN;
    return !owner || find_trip(comparison, owner, &choice->found.trip, error);
}

static bool compare_trips(struct engine *engine, const struct choice_request *request,
                          struct owner_choice *choice, struct error *error)
{
    struct choice_comparison comparison = {.engine = engine, .request = request};
    comparison.candidates =
        array_resize(NULL, 2 * engine->scene->ready_count, sizeof *comparison.candidates);
    if (!comparison.candidates)
        return error_no_memory(error);
    list_candidates(&comparison);
    bool is_made = try_candidates(&comparison, error) && name_owner(&comparison, choice, error);
    free(comparison.candidates);
    return is_made;
}

bool choice_make(struct engine *engine, const struct choice_request *request,
                 struct owner_choice *choice, struct error *error)
{
    choice->passed_over_count = 0;
    if (isfinite(request->within))
        return compare_trips(engine, request, choice, error);
    struct engine_owner *found = &choice->found;
    if (!engine->kind->owner(engine, request->target, request->purpose, found, error))
        return false;
    const struct evoron_claim best[2] = {{found->trip.key, found->trip.summary}, found->runner_up};
    double *const charges[2] = {&choice->charge_left, &(double){0}};
    for (size_t i = 0; i < 2; i++) {
        if (!find_charge_left(engine, request, best[i], 0, charges[i], error))
            return false;
        if (battery_is_short(engine->scene, best[i].key, *charges[i]))
            return compare_trips(engine, request, choice, error);
    }
    return true;
}
