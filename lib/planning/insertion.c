/*
 * What a job adds at each place is first bounded from below in constant time, by leaving out the
 * price of hurrying. Only the best few places are then tried in full.
 */
#include "lib/planning/insertion.h"

enum { SHORTLIST_MAX = 4 };

/* What a job adds to a tour. */
struct addition {
    int64_t late;
    double cost;
};

struct opening {
    uint32_t vehicle, after;
    struct addition addition;
};

/* The best first. Among equals, the first that was offered. */
struct shortlist {
    struct opening items[SHORTLIST_MAX];
    size_t count;
};

static bool is_less(struct addition a, struct addition b)
{
    return a.late != b.late ? a.late < b.late : a.cost < b.cost;
}

static bool would_enter(const struct shortlist *list, struct addition addition)
{
    return list->count < SHORTLIST_MAX ||
           is_less(addition, list->items[SHORTLIST_MAX - 1].addition);
}

static void offer(struct shortlist *list, struct opening opening)
{
    size_t at = list->count < SHORTLIST_MAX ? list->count++ : SHORTLIST_MAX - 1;
    for (; at > 0 && is_less(opening.addition, list->items[at - 1].addition); at--)
        list->items[at] = list->items[at - 1];
    list->items[at] = opening;
}

/* Fills in the least that the job can add at the opening, and says whether that is worth trying. */
static bool bound(const struct plan_draft *draft, const struct shortlist *list, uint32_t job,
                  struct opening *opening)
{
    const struct problem *problem = draft->problem;
    const struct evoron_plan_request *request = &problem->request;
    uint32_t vehicle = opening->vehicle, after = opening->after;
    const struct tour *tour = &draft->tours[vehicle];
    struct evoron_leg in = problem_leg(problem, vehicle, after, job);
    double stay = request->jobs[job].duration, usual = in.time, fastest = in.fastest_time;
    if (after != EVORON_NO_JOB) {
        usual += draft->visits[after].usual + request->jobs[after].duration;
        fastest += draft->visits[after].fastest + request->jobs[after].duration;
    }
    bool is_soonest = request->goal == EVORON_GOAL_SOONEST;
    struct addition addition = {fastest > request->jobs[job].deadline,
                                is_soonest ? usual : draft_leg_cost(draft, &in)};
    double energy = tour->energy + in.energy + stay * request->vehicles[vehicle].hotel_load;
    uint32_t next = draft_next(draft, vehicle, after);

    /* Most openings would lose even if the next leg were free, and a leg may be dear to ask for. */
    struct addition least = addition;
    if (next != EVORON_NO_JOB && !is_soonest)
        least.cost -= draft_leg_cost(draft, &draft->visits[next].leg);
    if (in.energy == INFINITY || !would_enter(list, least))
        return false;

    if (next == EVORON_NO_JOB) {
        energy += problem_way_home(problem, vehicle, job);
    } else {
        const struct draft_visit *visit = &draft->visits[next];
        struct evoron_leg out = problem_leg(problem, vehicle, job, next);
        energy += out.energy - visit->leg.energy + tour->way_home;
        addition.late += fastest + stay + out.fastest_time - visit->fastest > visit->room;
        addition.cost += is_soonest
                             ? (usual + stay + out.time - visit->usual) * visit->remaining
                             : draft_leg_cost(draft, &out) - draft_leg_cost(draft, &visit->leg);
    }
    opening->addition = addition;
    return draft_is_affordable(energy, &request->vehicles[vehicle]) && would_enter(list, addition);
}

static void offer_tour(struct shortlist *list, const struct plan_draft *draft, uint32_t vehicle,
                       uint32_t job, const bool *is_beside, uint32_t skipped)
{
    bool is_taken = draft->problem->request.vehicles[vehicle].has_taken_first;
    uint32_t start = is_taken ? draft->tours[vehicle].first : EVORON_NO_JOB, after = start;
    do {
        uint32_t next = draft_next(draft, vehicle, after);
        struct opening opening = {.vehicle = vehicle, .after = after};
        bool is_wanted = !is_beside || after == start || next == EVORON_NO_JOB ||
                         is_beside[after] || is_beside[next];
        if (is_wanted && (after != skipped || after == EVORON_NO_JOB) &&
            bound(draft, list, job, &opening))
            offer(list, opening);
        after = next;
    } while (after != EVORON_NO_JOB);
}

void insertion_place(struct plan_draft *draft, uint32_t job, const bool *is_beside,
                     uint32_t skipped)
{
    struct shortlist list = {.count = 0};
    for (uint32_t vehicle = 0; vehicle < draft->problem->request.vehicle_count; vehicle++)
        offer_tour(&list, draft, vehicle, job, is_beside, skipped);

    struct opening *best = list.items;
    for (struct opening *tried = list.items; tried < list.items + list.count; tried++) {
        const struct tour *tour = &draft->tours[tried->vehicle], before = *tour;
        draft_insert(draft, tried->vehicle, tried->after, job);
        tried->addition = (struct addition){(int64_t)tour->late - before.late, //
                                            tour->cost - before.cost};
        best = is_less(tried->addition, best->addition) ? tried : best;
        bool is_settled =
            tried + 1 == list.items + list.count || !is_less(tried[1].addition, best->addition);
        if (is_settled && best == tried)
            return;
        draft_remove(draft, job);
        if (is_settled) {
            draft_insert(draft, best->vehicle, best->after, job);
            return;
        }
    }
}
