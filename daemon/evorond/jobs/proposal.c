#include "daemon/evorond/jobs/proposal.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>

#include "daemon/evorond/jobs/lead.h"
#include "daemon/evorond/jobs/tours.h"
#include "proto/gossip/wire/hash.h"

/* A tour whose order stays is told again only if its figures are off by more than these. */
#define TOLERANCE 0.02
#define CHARGE_TOLERANCE 1.0

static bool is_barred(const struct job_node *node, const char *vehicle)
{
    const struct gossip_peer *peer = gossip_peer(node->keeper->gossip, vehicle);
    return (peer && !peer->has_store) || ledger_notes(&node->ledger, FACT_ABSENT, vehicle) ||
           lead_is_deaf(node, vehicle);
}

static const struct scene *scene_of(const struct job_node *node)
{
    return view_engine(node->ledger.bridge->view)->scene;
}

uint64_t proposal_fingerprint(const struct job_node *node)
{
    const struct scene *scene = scene_of(node);
    uint64_t sum = hash_mix(fact_lead_id(node->ledger.lead)) + scene->revisions.costs;
    LEDGER_EACH (job, &node->ledger)
        if (ledger_is_unfinished(job))
            sum += hash_mix(job->key + job->holder);
    LEDGER_EACH_NOTE (drop, &node->ledger, FACT_DROP, NULL)
        sum += hash_mix(drop->author + drop->number);
    for (size_t i = 0; i < scene->roster.count; i++) {
        const struct view_vehicle *vehicle = roster_at(&scene->roster, i);
        if (scene_is_serving(scene, scene->roster.keys[i]) && !vehicle->held &&
            !is_barred(node, vehicle->id))
            sum += hash_text(vehicle->id) + (vehicle->description != NULL);
    }
    return sum;
}

/* --- Before the planner --- */

static void write_key(char id[WORDS_ID_SIZE], uint64_t key)
{
    snprintf(id, WORDS_ID_SIZE, "%012" PRIx64, key);
}

/* The room for it is there already, so that the request may point into the list. */
static bool add_name(struct proposal *proposal, const char *name, struct planner_ids *ids)
{
    if (ids->count++ == 0)
        ids->items = (const char *const *)&proposal->names.items[proposal->names.count];
    return (proposal->names.items[proposal->names.count++] = strdup(name)) != NULL;
}

static bool add_job(struct proposal *proposal, const struct job_node *node,
                    const struct ledger_job *job)
{
    size_t index = proposal->request.job_count++;
    struct planner_job *entry = &proposal->entries[index];
    struct planner_ids holder = {0};
    struct fact_texts texts;
    if (!ledger_read(&node->ledger, job, node->now, &texts) ||
        (job->claim && !add_name(proposal, job->claim->name, &holder)))
        return false;
    proposal->jobs[index] = texts.job;
    write_key(proposal->jobs[index].id, job->key);
    *entry =
        (struct planner_job){&proposal->jobs[index], .holder = job->claim ? holder.items[0] : NULL};
    for (const struct fact *fact = job->facts; fact; fact = fact->next)
        if (fact->kind == FACT_DROP && fact->claim.cause == DROP_RELEASED &&
            !add_name(proposal, fact->name, &entry->released_by))
            return false;
    return true;
}

static bool add_plan_in_force(struct proposal *proposal, const struct job_node *node)
{
    struct tours tours;
    bool is_read = tours_read(&tours, &node->ledger, node->now);
    if (is_read && tours.plan->stop_count > 0) {
        for (size_t i = 0; i < tours.plan->stop_count; i++)
            write_key(tours.plan->stops[i].job, tours.jobs[i]->key);
        proposal->request.in_force = proposal->in_force = plan_retain(tours.plan);
    }
    tours_free(&tours);
    return is_read;
}

static bool fill(struct proposal *proposal, const struct job_node *node)
{
    const struct ledger *ledger = &node->ledger;
    const struct roster *roster = &scene_of(node)->roster;
    proposal->jobs = array_resize(NULL, ledger_count_unfinished(ledger), sizeof *proposal->jobs);
    proposal->entries =
        array_resize(NULL, ledger_count_unfinished(ledger), sizeof *proposal->entries);
    proposal->request.jobs = proposal->entries;
    if (!proposal->jobs || !proposal->entries ||
        !ARRAY_RESERVE(&proposal->names, ledger->facts.count + roster->count))
        return false;
    LEDGER_EACH (job, ledger)
        if (ledger_is_unfinished(job) && !add_job(proposal, node, job))
            return false;
    for (size_t i = 0; i < roster->count; i++)
        if (is_barred(node, roster_at(roster, i)->id) &&
            !add_name(proposal, roster_at(roster, i)->id, &proposal->request.barred))
            return false;
    return add_plan_in_force(proposal, node);
}

struct proposal *proposal_create(const struct job_node *node)
{
    struct proposal *proposal = calloc(1, sizeof *proposal);
    if (proposal && fill(proposal, node))
        return proposal;
    proposal_destroy(proposal);
    return NULL;
}

void proposal_destroy(struct proposal *proposal)
{
    if (!proposal)
        return;
    for (size_t i = 0; i < proposal->names.count; i++)
        free(proposal->names.items[i]);
    free(proposal->names.items);
    free(proposal->jobs);
    free(proposal->entries);
    free(proposal->lengths);
    plan_release(proposal->in_force);
    plan_release(proposal->plan);
    free(proposal);
}

/* --- After it --- */

bool proposal_finish(struct proposal *proposal, struct plan *plan, const struct view *view)
{
    proposal->plan = plan;
    proposal->lengths = array_resize(NULL, plan->stop_count, sizeof *proposal->lengths);
    for (size_t i = 0; proposal->lengths && i < plan->tour_count; i++) {
        const struct plan_tour *tour = &plan->tours[i];
        struct evoron_position from = view_find(view, tour->vehicle)->position;
        for (const struct plan_stop *stop = tour->stops; stop < tour->stops + tour->stop_count;
             stop++) {
            proposal->lengths[stop - plan->stops] = tours_measure(from, stop->position);
            from = stop->position;
        }
    }
    return proposal->lengths != NULL;
}

/* NULL if it was finished meanwhile. */
static const struct ledger_job *find_job(const struct job_node *node, const char *id)
{
    const struct ledger_job *job = ledger_find(&node->ledger, strtoull(id, NULL, 16));
    return job && !job->end ? job : NULL;
}

static bool is_in_own_list(const struct job_node *node, const struct ledger_job *job)
{
    return job->planned && job->planned->author == node->keeper->note_author;
}

static bool is_near(double told, double truth, double tolerance)
{
    return told == truth || (isnan(told) && isnan(truth)) ||
           (isfinite(truth) && fabs(told - truth) <= tolerance);
}

static bool is_told(const struct proposal *proposal, const struct job_node *node,
                    const struct plan_tour *tour)
{
    const struct ledger_job *previous = NULL;
    double seconds = 0, true_seconds = 0, energy = 0, true_energy = 0;
    for (const struct plan_stop *stop = tour->stops; stop < tour->stops + tour->stop_count;
         stop++) {
        const struct ledger_job *job = find_job(node, stop->job);
        if (!job)
            continue;
        if (!is_in_own_list(node, job) || strcmp(job->planned->name, tour->vehicle) != 0 ||
            (previous && !job->claim && !tours_is_before(previous, job)))
            return false;
        struct fact_stop told = fact_stop_at(job->planned, job->place);
        if (told.is_late != stop->is_late || !is_near(told.hurry, stop->hurry, TOLERANCE))
            return false;
        seconds += told.seconds * proposal->lengths[stop - proposal->plan->stops];
        energy += told.energy * proposal->lengths[stop - proposal->plan->stops];
        true_seconds += isfinite(stop->arrival) ? stop->arrival - stop->departure : INFINITY;
        true_energy += stop->energy;
        previous = job;
    }
    const struct fact *last = ledger_find_tour(&node->ledger, tour->vehicle);
    return is_near(seconds, true_seconds, TOLERANCE * true_seconds + 0.1) &&
           is_near(energy, true_energy, TOLERANCE * true_energy + 0.01) &&
           is_near(last ? last->stops.charge_left : NAN, tour->charge_left, CHARGE_TOLERANCE) &&
           (last && last->stops.wants_charge) == tour->wants_charge;
}

/* A list that is being written, in as many entries as it takes. */
struct list {
    struct fact fact;
    struct fact_stop stops[FACT_STOPS_MAX];
};

static void tell_list(const struct job_node *node, struct list *list)
{
    struct fact_bytes bytes;
    fact_write_stops(&bytes, &list->fact, list->stops);
    (void)keeper_tell(node->keeper, bytes.data, bytes.size, node->now);
    list->fact.stops.count = 0;
}

static void add_to_list(const struct job_node *node, struct list *list, struct fact_stop stop)
{
    if (list->fact.stops.count == FACT_STOPS_MAX)
        tell_list(node, list);
    list->stops[list->fact.stops.count++] = stop;
}

static void tell_tour(const struct proposal *proposal, const struct job_node *node,
                      const struct plan_tour *tour)
{
    struct list list = {.fact = node_begin_fact(FACT_TOUR, tour->vehicle)};
    list.fact.stops.charge_left = tour->charge_left;
    list.fact.stops.wants_charge = tour->wants_charge;
    for (const struct plan_stop *stop = tour->stops; stop < tour->stops + tour->stop_count;
         stop++) {
        const struct ledger_job *job = find_job(node, stop->job);
        double length = proposal->lengths[stop - proposal->plan->stops];
        double seconds =
            isfinite(stop->arrival) ? fmax(stop->arrival - stop->departure, 0) : INFINITY;
        if (job)
            add_to_list(node, &list,
                        (struct fact_stop){job->key, (float)(seconds / length),
                                           (float)(stop->energy / length), stop->hurry,
                                           stop->is_late});
    }
    tell_list(node, &list);
}

static void tell_unplanned(const struct plan *plan, const struct job_node *node,
                           enum job_reason reason)
{
    struct list list = {.fact = {.kind = FACT_UNPLANNED, .stops.reason = reason}};
    for (size_t i = 0; i < plan->unplanned_count; i++) {
        const struct ledger_job *job = find_job(node, plan->unplanned[i].job);
        if (job && plan->unplanned[i].reason == reason &&
            !(is_in_own_list(node, job) && job->planned->kind == FACT_UNPLANNED &&
              job->planned->stops.reason == reason))
            add_to_list(node, &list, (struct fact_stop){.job = job->key});
    }
    if (list.fact.stops.count > 0)
        tell_list(node, &list);
}

/* The tour of a vehicle that has failed since, or is held, would be void. */
void proposal_publish(const struct proposal *proposal, const struct job_node *node)
{
    for (size_t i = 0; i < proposal->plan->tour_count; i++) {
        const struct plan_tour *tour = &proposal->plan->tours[i];
        if (ledger_is_alive(&node->ledger, tour->vehicle) && !is_told(proposal, node, tour))
            tell_tour(proposal, node, tour);
    }
    for (enum job_reason reason = JOB_REASON_NONE; reason <= JOB_REASON_NO_VEHICLE; reason++)
        tell_unplanned(proposal->plan, node, reason);
}

static bool is_in_use(const struct job_node *node, const struct fact *list)
{
    for (size_t i = 0; i < list->stops.count; i++) {
        const struct ledger_job *job = ledger_find(&node->ledger, fact_stop_at(list, i).job);
        if (job && job->planned == list)
            return true;
    }
    return list->kind == FACT_TOUR && list->author == node->keeper->note_author &&
           list == ledger_find_tour(&node->ledger, list->name);
}

void proposal_clear_old(const struct job_node *node)
{
    LEDGER_EACH_NOTE (list, &node->ledger, FACT_TOUR, NULL)
        if (!is_in_use(node, list))
            node_forget(node, list);
    LEDGER_EACH_NOTE (list, &node->ledger, FACT_UNPLANNED, NULL)
        if (!is_in_use(node, list))
            node_forget(node, list);
}
