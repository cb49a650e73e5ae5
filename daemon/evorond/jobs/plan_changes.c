#include "daemon/evorond/jobs/plan_changes.h"

#include <math.h>

/* Figures are told again only if they are off by more than this share, or these percent. */
#define TOLERANCE 0.02
#define CHARGE_TOLERANCE 1.0

enum { TURNS = UINT16_MAX + 1 };

/* NULL if it was finished meanwhile. */
static const struct known_job *find_job(const struct job_node *node, const char *id)
{
    const struct known_job *job = job_table_find(&node->table, strtoull(id, NULL, 16));
    return job && !job->end ? job : NULL;
}

static bool is_near(double told, double truth, double tolerance)
{
    return told == truth || (isnan(told) && isnan(truth)) ||
           (isfinite(truth) && fabs(told - truth) <= tolerance);
}

/* A list that is being written, in as many entries as it takes. */
struct list {
    struct job_entry entry;
    struct job_entry_stop stops[ENTRY_STOPS_MAX];
};

static void tell_list(const struct job_node *node, struct list *list)
{
    struct job_entry_bytes bytes;
    job_entry_write_stops(&bytes, &list->entry, list->stops);
    (void)saver_tell(node->saver, bytes.data, bytes.size, node->now);
    list->entry.stops.count = 0;
}

static void add_to_list(const struct job_node *node, struct list *list, struct job_entry_stop stop)
{
    if (list->entry.stops.count == ENTRY_STOPS_MAX)
        tell_list(node, list);
    list->stops[list->entry.stops.count++] = stop;
}

/* A stop of the new plan, beside what the swarm has been told. */
struct change {
    struct job_entry_stop stop;
    const struct job_entry_stop *told; /* NULL unless it is in this tour already */
    double length;
};

static size_t list_changes(const struct proposal *proposal, const struct job_node *node,
                           const struct plan_tour *tour, struct change *changes)
{
    size_t count = 0;
    for (const struct plan_stop *stop = tour->stops; stop < tour->stops + tour->stop_count;
         stop++) {
        const struct known_job *job = find_job(node, stop->job);
        if (!job)
            continue;
        double length = proposal->lengths[stop - proposal->plan->stops];
        double seconds =
            isfinite(stop->arrival) ? fmax(stop->arrival - stop->departure, 0) : INFINITY;
        bool is_told = job->planned && strcmp(job->planned->name, tour->vehicle) == 0;
        changes[count++] =
            (struct change){{job->key, 0, (float)(seconds / length), (float)(stop->energy / length),
                             stop->hurry, stop->is_late},
                            is_told ? &job->stop : NULL,
                            .length = length};
    }
    return count;
}

/* Spreads the turns of those from `first` up to `end` evenly between the two. */
static void spread(struct change *changes, size_t first, size_t end, int low, int high)
{
    for (size_t i = first; i < end; i++)
        changes[i].stop.turn =
            (uint16_t)(low + (high - low) * (int)(i - first + 1) / (int)(end - first + 1));
}

/* A stop keeps its turn if that leaves room for those before and after it, and is in order. */
static void deal_turns(struct change *changes, size_t count)
{
    size_t first = 0;
    int low = -1;
    for (size_t i = 0; i < count; i++) {
        const struct job_entry_stop *told = changes[i].told,
                                    *next = i + 1 < count ? changes[i + 1].told : NULL;
        if (!told || told->turn - low <= (int)(i - first) ||
            TURNS - told->turn < (int)(count - i) ||
            (next && next->turn < told->turn && next->turn > low))
            continue;
        spread(changes, first, i, low, told->turn);
        low = changes[i].stop.turn = told->turn;
        first = i + 1;
    }
    spread(changes, first, count, low, TURNS);
}

/* A short trip is judged by the tour's usual one, or the end of each would be told again and again.
 */
static bool is_news(const struct change *change, double usual_length)
{
    const struct job_entry_stop *told = change->told, *stop = &change->stop;
    double share = TOLERANCE * fmax(usual_length / change->length, 1);
    return !told || told->turn != stop->turn || told->is_late != stop->is_late ||
           !is_near(told->hurry, stop->hurry, TOLERANCE) ||
           !is_near(told->seconds, stop->seconds, share * stop->seconds) ||
           !is_near(told->energy, stop->energy, share * stop->energy);
}

static void tell_tour(const struct proposal *proposal, const struct job_node *node,
                      const struct plan_tour *tour)
{
    struct change *changes = array_resize(NULL, tour->stop_count, sizeof *changes);
    if (!changes)
        return;
    size_t count = list_changes(proposal, node, tour, changes);
    deal_turns(changes, count);
    double usual_length = 0;
    for (size_t i = 0; i < count; i++)
        usual_length += changes[i].length / (double)count;
    struct list list = {.entry = node_begin_entry(ENTRY_TOUR, tour->vehicle)};
    list.entry.stops.charge_left = tour->charge_left;
    list.entry.stops.wants_charge = tour->wants_charge;
    for (size_t i = 0; i < count; i++)
        if (is_news(&changes[i], usual_length))
            add_to_list(node, &list, changes[i].stop);
    free(changes);
    const struct job_entry *last = job_table_find_tour(&node->table, tour->vehicle);
    if (list.entry.stops.count > 0 || (last && last->stops.wants_charge) != tour->wants_charge ||
        !is_near(last ? last->stops.charge_left : NAN, tour->charge_left, CHARGE_TOLERANCE))
        tell_list(node, &list);
}

static void tell_unplanned(const struct plan *plan, const struct job_node *node,
                           enum job_reason reason)
{
    struct list list = {.entry = {.kind = ENTRY_UNPLANNED, .stops.reason = reason}};
    for (size_t i = 0; i < plan->unplanned_count; i++) {
        const struct known_job *job = find_job(node, plan->unplanned[i].job);
        if (job && plan->unplanned[i].reason == reason &&
            !(job->planned && job->planned->kind == ENTRY_UNPLANNED &&
              job->planned->stops.reason == reason))
            add_to_list(node, &list, (struct job_entry_stop){.job = job->key});
    }
    if (list.entry.stops.count > 0)
        tell_list(node, &list);
}

/* The tour of a vehicle that has failed since, or is held, would be void. */
void plan_changes_publish(const struct proposal *proposal, const struct job_node *node)
{
    for (size_t i = 0; i < proposal->plan->tour_count; i++) {
        const struct plan_tour *tour = &proposal->plan->tours[i];
        if (job_table_is_alive(&node->table, tour->vehicle))
            tell_tour(proposal, node, tour);
    }
    for (enum job_reason reason = JOB_REASON_NONE; reason <= JOB_REASON_NO_VEHICLE; reason++)
        tell_unplanned(proposal->plan, node, reason);
}

static bool is_in_use(const struct job_node *node, const struct job_entry *list)
{
    for (size_t i = 0; i < list->stops.count; i++) {
        const struct known_job *job = job_table_find(&node->table, job_entry_stop_at(list, i).job);
        if (job && job->planned == list)
            return true;
    }
    return list->kind == ENTRY_TOUR && list->author == node->saver->notice_author &&
           list == job_table_find_tour(&node->table, list->name);
}

void plan_changes_clear_old(const struct job_node *node)
{
    JOB_TABLE_EACH_ENTRY (list, &node->table, ENTRY_TOUR, NULL)
        if (!is_in_use(node, list))
            node_forget(node, list);
    JOB_TABLE_EACH_ENTRY (list, &node->table, ENTRY_UNPLANNED, NULL)
        if (!is_in_use(node, list))
            node_forget(node, list);
}
