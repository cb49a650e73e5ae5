#include "tests/sim/promises.h"

#include <stdio.h>

static void breach(const struct promises *promises, size_t number, const char *what, size_t job)
{
    char why[100];
    snprintf(why, sizeof why, "%s job %zu", what, job);
    sim_abort(promises->mission->sim, number, why);
}

static bool counts_as_alive(const struct sim *sim, size_t observer, size_t other)
{
    const struct gossip_peer *peer =
        gossip_peer(sim->vehicles[observer].gossip, sim->vehicles[other].id);
    return observer == other || (peer && !peer->held);
}

static void note_estrangement(struct promises *promises)
{
    const struct sim *sim = promises->mission->sim;
    for (size_t a = 0; a < sim->count; a++) {
        struct promises_vehicle *seen = &promises->vehicles[a];
        if (seen->is_estranged)
            seen->estranged_at = sim->now;
        seen->is_estranged = false;
        for (size_t b = 0; b < sim->count && sim->vehicles[a].gossip; b++)
            seen->is_estranged |= sim->vehicles[b].gossip &&
                                  !(counts_as_alive(sim, a, b) && counts_as_alive(sim, b, a));
    }
}

static bool was_estranged_since(const struct promises_vehicle *seen, int64_t time)
{
    return seen->is_estranged || seen->estranged_at >= time;
}

/* 2. Two hold one job only if one of them has been estranged since the first was offered it. */
static void check_holders(struct promises *promises, size_t number)
{
    const struct sim *sim = promises->mission->sim;
    const struct promises_vehicle *own = &promises->vehicles[number];
    for (size_t i = 0; i < sim->count; i++) {
        const struct promises_vehicle *other = &promises->vehicles[i];
        if (i == number || !sim->vehicles[i].gossip || other->held != own->held)
            continue;
        int64_t since = own->offered_at < other->offered_at ? own->offered_at : other->offered_at;
        if (!was_estranged_since(own, since) && !was_estranged_since(other, since))
            breach(promises, number, "is not alone in holding", (size_t)own->held);
        promises->held_twice |= UINT64_C(1) << own->held;
    }
}

static void note_holding(struct promises *promises, size_t number, int held)
{
    struct promises_vehicle *seen = &promises->vehicles[number];
    if (held == seen->held)
        return;
    seen->held = held;
    if (held == MISSION_NO_JOB)
        return;
    seen->offered_at = seen->last_offer_at;
    check_holders(promises, number);
}

/* 3. A job is taken just as long as a member, be it held, has a claim that it has not given up. */
static bool has_claimant(const struct sim *sim, size_t number, const struct known_job *job)
{
    for (const struct job_entry *entry = job->entries; entry; entry = entry->next) {
        if (entry->kind == ENTRY_CLAIM &&
            view_find(sim->vehicles[number].bridge.view, entry->name) &&
            !known_job_is_dropped(job, entry->name, entry->claim.rank))
            return true;
    }
    return false;
}

static void check_jobs(struct promises *promises, size_t number)
{
    const struct mission *mission = promises->mission;
    const struct mission_vehicle *vehicle = &mission->vehicles[number];
    struct promises_vehicle *seen = &promises->vehicles[number];
    uint64_t known = 0, finished = 0;
    int held = MISSION_NO_JOB;
    JOB_TABLE_EACH (job, &vehicle->jobs.node.table) {
        if (!known_job_is_shown(job))
            continue;
        int index = mission_number_of(job);
        known |= UINT64_C(1) << index;
        finished |= (uint64_t)(job->state >= JOB_DONE) << index;
        if (!job->end && (job->state == JOB_TAKEN) != has_claimant(mission->sim, number, job))
            breach(promises, number, "is wrong about the holder of", (size_t)index);
        if (job->claim && node_is_own(&vehicle->jobs.node, job->claim->name))
            held = index;
    }
    /* 1. What it acknowledged is there in each later life. 4 and 5. Nothing is lost or undone. */
    for (size_t i = 0; i < mission->jobs.count; i++) {
        const struct mission_job *job = &mission->jobs.items[i];
        if (!(known >> i & 1) && (seen->known >> i & 1 || (job->key != 0 && job->adder == number)))
            breach(promises, number, "has lost", i);
        if (!(finished >> i & 1) &&
            (seen->finished >> i & 1 || (job->is_ended && job->ender == number)))
            breach(promises, number, "has revived", i);
    }
    const struct job_entry *offer = follower_offer(&vehicle->jobs.node);
    if (offer)
        seen->last_offer_at = offer->written_at - mission->sim->vehicles[number].clock;
    seen->known = known;
    seen->finished = finished;
    note_holding(promises, number, held);
}

static void watch(void *context, size_t number)
{
    struct promises *promises = context;
    const struct mission_vehicle *vehicle = &promises->mission->vehicles[number];
    const struct job_table *table = &vehicle->jobs.node.table;
    struct promises_vehicle *seen = &promises->vehicles[number];
    bool is_new_life = seen->life != vehicle->saver.notice_author;
    if (is_new_life)
        *seen =
            (struct promises_vehicle){.life = vehicle->saver.notice_author, .held = MISSION_NO_JOB};
    bool has_new_members = is_new_life || seen->members != table->bridge->members_revision;
    bool has_news = has_new_members || !seen->was_loaded || seen->edition != table->edition;
    if (has_new_members)
        note_estrangement(promises);
    seen->members = table->bridge->members_revision;
    seen->edition = table->edition;
    seen->was_loaded |= vehicle->saver.is_loaded;
    if (seen->was_loaded && has_news)
        check_jobs(promises, number);
}

void promises_watch(struct promises *promises, struct mission *mission)
{
    *promises = (struct promises){.mission = mission};
    mission->watch = watch;
    mission->context = promises;
}

bool promises_are_fulfilled(const struct promises *promises)
{
    const struct mission *mission = promises->mission;
    const struct promises_vehicle *first = &promises->vehicles[0];
    for (size_t i = 0; i < mission->sim->count; i++) {
        const struct promises_vehicle *seen = &promises->vehicles[i];
        if (!seen->was_loaded || seen->known != first->known || seen->finished != first->known)
            return false;
    }
    return true;
}
