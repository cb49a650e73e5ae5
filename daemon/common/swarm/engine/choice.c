#include "daemon/common/swarm/engine/choice.h"

#include <math.h>
#include <stdlib.h>

#include "daemon/common/swarm/engine/battery.h"
#include "lib/base/array.h"

struct tender_bid {
    struct evoron_claim claim; /* what no trip can beat, until it has been tried */
    double cost;               /* of that, in the metric's unit; INFINITY if there is no trip */
    double charge_left;
    enum { BID_UNTRIED, BID_SHORT, BID_SOUND } state;
};

struct tender {
    struct engine *engine;
    const struct choice_request *request;
    struct tender_bid *bids;
    size_t count;
    double earliest; /* of those that are too late */
};

static double cost_of(const struct scene *scene, const struct evoron_trip *trip)
{
    return scene->settings.metric == EVORON_METRIC_TIME ? trip->time : trip->energy;
}

static int compare_bids(const void *left, const void *right, void *roster)
{
    const struct tender_bid *a = left, *b = right;
    return a->cost != b->cost ? (a->cost > b->cost) - (a->cost < b->cost)
                              : roster_compare(roster, a->claim.key, b->claim.key);
}

static void sort_bids(struct tender *tender)
{
    qsort_r(tender->bids, tender->count, sizeof *tender->bids, compare_bids,
            &tender->engine->scene->roster);
}

static void invite_bids(struct tender *tender)
{
    const struct engine *engine = tender->engine;
    const struct scene *scene = engine->scene;
    for (size_t i = 0; i < scene->roster.count; i++) {
        uint32_t key = scene->roster.keys[i];
        if (!scene_is_serving(scene, key))
            continue;
        struct evoron_trip least = engine->kind->least(engine, key, tender->request->target);
        tender->bids[tender->count++] =
            (struct tender_bid){.claim = {key, least}, .cost = cost_of(scene, &least)};
    }
    sort_bids(tender);
}

/* A bid that turns out dearer than `bar` cannot matter, and so its way home is not marched. */
static bool try_bid(struct tender *tender, struct tender_bid *bid, double bar, struct error *error)
{
    struct engine *engine = tender->engine;
    const struct choice_request *request = tender->request;
    struct engine_trip trip;
    bid->cost = INFINITY;
    if (bid->claim.trip.time > fmax(request->within, tender->earliest))
        return true;
    if (!engine->kind->trip(engine, bid->claim.key, request->target, request->within, &trip, error))
        return false;
    if (trip.key == EVORON_NO_KEY && trip.earliest > 0)
        tender->earliest = fmin(tender->earliest, trip.earliest);
    if (trip.key == EVORON_NO_KEY || cost_of(engine->scene, &trip.summary) > bar)
        return true;
    bid->claim.trip = trip.summary;
    bid->cost = cost_of(engine->scene, &trip.summary);
    if (!battery_charge_left(engine, &bid->claim, trip.departure, request->target,
                             &bid->charge_left, error))
        return false;
    bid->state =
        battery_is_short(engine->scene, trip.key, bid->charge_left) ? BID_SHORT : BID_SOUND;
    return true;
}

/* From the most promising, until none of the rest could be the owner or the runner-up. */
static bool try_bids(struct tender *tender, struct error *error)
{
    double best = INFINITY, second = INFINITY;
    const double *bar = tender->request->purpose == ENGINE_SEARCH_MANY_BRIEF ? &best : &second;
    for (struct tender_bid *bid = tender->bids;
         bid < tender->bids + tender->count && bid->cost <= *bar; bid++) {
        if (!try_bid(tender, bid, *bar, error))
            return false;
        if (bid->state == BID_SOUND) {
            second = fmin(second, fmax(best, bid->cost));
            best = fmin(best, bid->cost);
        }
    }
    sort_bids(tender);
    return true;
}

/* The owner's trip is found once more, since the engine keeps only its last route. */
static bool award(const struct tender *tender, struct owner_choice *choice, struct error *error)
{
    const struct tender_bid *owner = NULL, *runner_up = NULL;
    for (const struct tender_bid *bid = tender->bids;
         bid < tender->bids + tender->count && !runner_up; bid++) {
        if (bid->state == BID_SOUND)
            *(owner ? &runner_up : &owner) = bid;
        else if (bid->state == BID_SHORT && !owner)
            choice->passed_over[choice->passed_over_count++] = bid->claim.key;
    }
    choice->found = (struct engine_owner){
        .trip = {.key = EVORON_NO_KEY, .earliest = isinf(tender->earliest) ? 0 : tender->earliest},
        .runner_up = runner_up ? runner_up->claim : (struct evoron_claim){.key = EVORON_NO_KEY},
    };
    choice->charge_left = owner ? owner->charge_left : (double)NAN;
    struct engine *engine = tender->engine;
    return !owner || engine->kind->trip(engine, owner->claim.key, tender->request->target,
                                        tender->request->within, &choice->found.trip, error);
}

static bool compare_trips(struct engine *engine, const struct choice_request *request,
                          struct owner_choice *choice, struct error *error)
{
    struct tender tender = {engine, request, .earliest = INFINITY};
    tender.bids = array_resize(NULL, engine->scene->ready_count, sizeof *tender.bids);
    if (!tender.bids)
        return error_no_memory(error);
    invite_bids(&tender);
    bool is_made = try_bids(&tender, error) && award(&tender, choice, error);
    free(tender.bids);
    return is_made;
}

/* Sets `*is_short` if the claim's vehicle would fall below its reserve. There may be no claim. */
static bool check_charge(struct engine *engine, const struct evoron_claim *claim,
                         struct evoron_position target, double *charge_left, bool *is_short,
                         struct error *error)
{
    *charge_left = NAN;
    if (claim->key == EVORON_NO_KEY || *is_short)
        return true;
    if (!battery_charge_left(engine, claim, 0, target, charge_left, error))
        return false;
    *is_short = battery_is_short(engine->scene, claim->key, *charge_left);
    return true;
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
    const struct evoron_claim owner = {found->trip.key, found->trip.summary};
    bool is_short = false;
    return check_charge(engine, &owner, request->target, &choice->charge_left, &is_short, error) &&
           check_charge(engine, &found->runner_up, request->target, &(double){0}, &is_short,
                        error) &&
           (!is_short || compare_trips(engine, request, choice, error));
}
