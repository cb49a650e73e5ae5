#include "daemon/evorond/jobs/proposal.h"

#include <assert.h>
#include <inttypes.h>
#include <stdio.h>

#include "daemon/evorond/jobs/leader.h"
#include "daemon/evorond/jobs/tours.h"
#include "proto/gossip/wire/hash.h"

static bool is_barred(const struct job_node *node, const char *vehicle)
{
    const struct gossip_peer *peer = gossip_peer(node->saver->gossip, vehicle);
    return (peer && !peer->has_store) ||
           job_table_first_about(&node->table, ENTRY_ABSENT, vehicle) ||
           leader_is_deaf(node, vehicle);
}

static const struct scene *scene_of(const struct job_node *node)
{
    return view_engine(node->table.bridge->view)->scene;
}

uint64_t proposal_fingerprint(const struct job_node *node)
{
    const struct scene *scene = scene_of(node);
    uint64_t sum = hash_mix(job_entry_lead_id(node->table.lead)) + scene->revisions.costs;
    JOB_TABLE_EACH (job, &node->table)
        if (known_job_is_unfinished(job))
            sum += hash_mix(job->key + job->holder);
    JOB_TABLE_EACH_ENTRY (drop, &node->table, ENTRY_DROP, NULL)
        sum += hash_mix(drop->author + drop->number);
    for (size_t i = 0; i < scene->roster.count; i++) {
        const struct view_vehicle *vehicle = roster_at(&scene->roster, i);
        if (scene_is_serving(scene, scene->roster.keys[i]) && !vehicle->held &&
            !is_barred(node, vehicle->id))
            sum += hash_mix(hash_text(vehicle->id) + (vehicle->description != NULL)) +
                   vehicle->has_charge;
    }
    return sum;
}

static void write_key(char id[WORDS_ID_SIZE], uint64_t key)
{
    snprintf(id, WORDS_ID_SIZE, "%012" PRIx64, key);
}

/* The room for it is there already, so that the request may point into the list. */
static bool add_name(struct proposal *proposal, const char *name, struct planner_ids *ids)
{
    assert(proposal->names.items && proposal->names.count < proposal->names.capacity);
    if (ids->count++ == 0)
        ids->items = (const char *const *)&proposal->names.items[proposal->names.count];
    return (proposal->names.items[proposal->names.count++] = strdup(name)) != NULL;
}

static bool add_job(struct proposal *proposal, const struct job_node *node,
                    const struct known_job *job)
{
    size_t index = proposal->request.job_count++;
    struct planner_job *asked = &proposal->entries[index];
    struct planner_ids holder = {0};
    struct job_entry_texts texts;
    if (!job_table_read(&node->table, job, node->now, &texts) ||
        (job->claim && !add_name(proposal, job->claim->name, &holder)))
        return false;
    proposal->jobs[index] = texts.job;
    write_key(proposal->jobs[index].id, job->key);
    *asked =
        (struct planner_job){&proposal->jobs[index], .holder = job->claim ? holder.items[0] : NULL};
    for (const struct job_entry *entry = job->entries; entry; entry = entry->next)
        if (entry->kind == ENTRY_DROP && entry->claim.cause == DROP_RELEASED &&
            !add_name(proposal, entry->name, &asked->released_by))
            return false;
    return true;
}

static bool add_plan_in_force(struct proposal *proposal, const struct job_node *node)
{
    struct tours tours;
    bool is_read = tours_read(&tours, &node->table, node->now);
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
    const struct job_table *table = &node->table;
    const struct roster *roster = &scene_of(node)->roster;
    proposal->jobs = array_resize(NULL, job_table_count_unfinished(table), sizeof *proposal->jobs);
    proposal->entries =
        array_resize(NULL, job_table_count_unfinished(table), sizeof *proposal->entries);
    proposal->request.jobs = proposal->entries;
    if (!proposal->jobs || !proposal->entries ||
        !ARRAY_RESERVE(&proposal->names, table->entries.count + roster->count))
        return false;
    JOB_TABLE_EACH (job, table)
        if (known_job_is_unfinished(job) && !add_job(proposal, node, job))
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
