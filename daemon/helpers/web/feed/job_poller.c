#include "daemon/helpers/web/feed/job_poller.h"

#include <string.h>

#include "daemon/common/invocation/terminal.h"
#include "daemon/common/render/tree.h"
#include "daemon/helpers/web/feed/layers.h"

enum {
    FINISHED_SHOWN = 100,
    /* Each route is a march, for which the cells wait. A longer plan is drawn in straight lines. */
    ROUTED_STOPS_MAX = 30,
};

/* Seconds. */
static const double JOBS_PERIOD = 0.5;
static const double PERIOD_FOR_EACH_JOB = 0.002; /* so that a link carries about 50 kB/s at most */
static const double ROUTES_PERIOD = 30;          /* of a plan that holds, as the current turns */

static const double JOBS_SHARE = 0.05, ROUTES_SHARE = 0.1; /* of the daemon's time, at most */

static bool is_routed(const struct evoron_value *tour)
{
    size_t count = evoron_value_count(tree_get(tour, "stops"));
    return count > 0 && count <= ROUTED_STOPS_MAX;
}

/* NO_BASIS if there are none to find, or the map, which comes first, is not yet drawn. */
static layer_basis routes_basis(struct layer_cache *cache, const struct evoron_value *plan)
{
    if (cache_basis(cache, LAYER_CELLS) == NO_BASIS)
        return NO_BASIS;
    const struct evoron_value *tours = tree_get(plan, "plans");
    layer_basis basis = NO_BASIS;
    TREE_EACH (tour, tours) {
        const struct evoron_value *stops = tree_get(tour.value, "stops");
        if (!is_routed(tour.value))
            continue;
        basis = cache_hash_text(basis, tree_id(tour.value));
        TREE_EACH (stop, stops)
            basis = cache_hash_text(basis, tree_text(stop.value, "job"));
    }
    const uint64_t setting[] = {cache_basis(cache, LAYER_WATER),
                                (uint64_t)(terminal_now() / ROUTES_PERIOD)};
    return basis == NO_BASIS ? NO_BASIS : cache_hash(basis, setting, sizeof setting);
}

static struct evoron_message *ask_jobs(struct upstream_client *client)
{
    struct evoron_params *params = evoron_params_create();
    if (!params)
        return NULL;
    evoron_params_number(params, "finished", FINISHED_SHOWN);
    struct evoron_message *reply = upstream_ask(client, "jobs", params);
    evoron_params_destroy(params);
    return reply;
}

void job_poller_poll_jobs(struct poll_thread *thread)
{
    struct upstream_client *client = &thread->client;
    struct layer_cache *cache = thread->cache;
    /* This may wait for a plan that is on its way, which is no work and earns no rest. */
    struct evoron_message *plan = upstream_ask(client, "plan", NULL);
    double began = terminal_now();
    struct evoron_message *zones = plan ? upstream_ask(client, "zones", NULL) : NULL;
    struct evoron_message *jobs = zones ? ask_jobs(client) : NULL;
    const struct evoron_value *list = tree_get(evoron_message_value(jobs), "jobs");
    double period = JOBS_PERIOD + PERIOD_FOR_EACH_JOB * (double)evoron_value_count(list);
    if (jobs) {
        cache_store(cache, LAYER_ZONES, layers_zones(evoron_message_value(zones), began), NO_BASIS);
        cache_store(cache, LAYER_JOBS, layers_jobs(list, evoron_message_value(plan), began),
                    routes_basis(cache, evoron_message_value(plan)));
    } else if (!client->is_unanswered && strcmp(client->code, "unknown_method") != 0) {
        polling_store_failure(thread, LAYER_JOBS, NO_BASIS);
    }
    evoron_message_destroy(jobs);
    evoron_message_destroy(zones);
    evoron_message_destroy(plan);
    polling_rest(thread, began, JOBS_SHARE, period);
}

static void add_routes(struct poll_thread *thread, struct round *round, const char *id)
{
    cache_await_reader(thread->cache);
    double began = terminal_now();
    struct evoron_message *reply = polling_ask_about(thread, "plan", id);
    const struct evoron_value *tours = tree_get(evoron_message_value(reply), "plans");
    TREE_EACH (tour, tours)
        layers_print_routes(polling_add_item(round), tour.value);
    evoron_message_destroy(reply);
    polling_store_progress(thread, round);
    polling_rest(thread, began, ROUTES_SHARE, 0);
}

void job_poller_poll_routes(struct poll_thread *thread)
{
    layer_basis basis = polling_due_basis(thread->cache, LAYER_ROUTES, LAYER_JOBS);
    struct round round = {.kind = LAYER_ROUTES};
    if (basis == NO_BASIS || !memstream_open(&round.found))
        return;
    struct evoron_message *plan = upstream_ask(&thread->client, "plan", NULL);
    const struct evoron_value *tours = tree_get(evoron_message_value(plan), "plans");
    TREE_EACH (tour, tours)
        if (is_routed(tour.value) && !thread->client.is_unanswered)
            add_routes(thread, &round, tree_id(tour.value));
    evoron_message_destroy(plan);
    polling_end_round(thread, &round, basis);
}
