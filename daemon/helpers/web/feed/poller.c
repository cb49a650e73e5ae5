#include "daemon/helpers/web/feed/poller.h"

#include <math.h>
#include <string.h>

#include "daemon/common/invocation/terminal.h"
#include "daemon/common/render/tree.h"
#include "daemon/helpers/web/feed/job_poller.h"
#include "daemon/helpers/web/feed/layers.h"
#include "daemon/helpers/web/feed/polling.h"

static const double RETRY_DELAY = 1; /* seconds */

/* The most of its time that a daemon spends on each kind of question. It has a vehicle to serve. */
static const double SWARM_SHARE = 0.1, CELLS_SHARE = 0.25, STATIONS_SHARE = 0.1;

static uint64_t hash_position(uint64_t hash, const struct evoron_value *vehicle)
{
    struct evoron_point at = tree_point(tree_get(vehicle, "position"));
    return cache_hash(hash, &at, sizeof at);
}

/* The digest stands for the members, the area and the settings. */
static layer_basis water_basis(const struct evoron_value *status)
{
    return cache_hash_text(NO_BASIS, tree_text(status, "digest"));
}

static layer_basis arrows_basis(const struct evoron_value *status)
{
    double date = tree_number(tree_get(status, "currents"), "date");
    return cache_hash(water_basis(status), &date, sizeof date);
}

static layer_basis swarm_basis(const struct swarm_replies *replies)
{
    const struct evoron_value *status = evoron_message_value(replies->status);
    const struct evoron_value *peers = tree_get(evoron_message_value(replies->peers), "peers");
    layer_basis basis = hash_position(arrows_basis(status), status);
    basis = cache_hash_text(basis, tree_text(evoron_message_value(replies->vehicle), "service"));
    TREE_EACH (peer, peers)
        basis = cache_hash_text(hash_position(basis, peer.value), tree_text(peer.value, "service"));
    return basis;
}

/* Call free_replies() whatever the result. */
static bool ask_swarm(struct upstream_client *client, struct swarm_replies *replies)
{
    *replies = (struct swarm_replies){.status = upstream_ask(client, "status", NULL)};
    if (replies->status)
        replies->peers = upstream_ask(client, "peers", NULL);
    if (!replies->peers || upstream_is_file(client->upstream))
        return replies->peers != NULL;
    replies->position = upstream_ask(client, "position", NULL);
    if (replies->position)
        replies->lost = upstream_ask(client, "lost", NULL);
    if (replies->lost)
        replies->vehicle = upstream_ask(client, "vehicle", NULL);
    return replies->position && !client->is_unanswered;
}

static void free_replies(struct swarm_replies *replies)
{
    evoron_message_destroy(replies->status);
    evoron_message_destroy(replies->peers);
    evoron_message_destroy(replies->position);
    evoron_message_destroy(replies->lost);
    evoron_message_destroy(replies->vehicle);
}

static void poll_swarm(struct poll_thread *thread)
{
    struct layer_cache *cache = thread->cache;
    const struct options *options = thread->client.upstream->answerer->options;
    double began = terminal_now();
    if (!cache->is_file || cache_basis(cache, LAYER_SWARM) == NO_BASIS) {
        struct swarm_replies replies;
        if (ask_swarm(&thread->client, &replies)) {
            struct layer_stamp stamp = {swarm_basis(&replies), began};
            cache_store(cache, LAYER_SWARM, layers_swarm(&replies, stamp, options), stamp.basis);
        } else if (!thread->client.is_abandoned) {
            polling_store_failure(thread, LAYER_SWARM, NO_BASIS);
        }
        free_replies(&replies);
    }
    /* Not by its share after a stall, or the page would take the rest for a lost daemon. */
    double worked = fmin(terminal_now() - began, POLLING_PERIOD);
    polling_rest(thread, terminal_now() - worked, SWARM_SHARE, POLLING_PERIOD);
}

static bool store_partition(struct poll_thread *thread, const struct evoron_value *status,
                            layer_basis basis)
{
    struct layer_cache *cache = thread->cache;
    bool wants_water = cache_basis(cache, LAYER_WATER) != water_basis(status);
    bool wants_arrows = cache_basis(cache, LAYER_ARROWS) != arrows_basis(status);
    struct evoron_params *params = evoron_params_create();
    if (!params)
        return false;
    evoron_params_bool(params, "water", wants_water);
    if (wants_arrows && tree_get(status, "currents")) /* which a daemon of 1.0 never has */
        evoron_params_bool(params, "arrows", true);
    struct evoron_message *reply = upstream_ask(&thread->client, "partition", params);
    evoron_params_destroy(params);
    if (!reply)
        return false;

    const struct evoron_value *partition = evoron_message_value(reply);
    if (wants_water)
        cache_store(cache, LAYER_WATER, layers_water(partition), water_basis(status));
    if (wants_arrows)
        cache_store(cache, LAYER_ARROWS, layers_arrows(partition), arrows_basis(status));
    cache_store(cache, LAYER_CELLS, layers_cells(partition), basis);
    evoron_message_destroy(reply);
    return true;
}

static void poll_cells(struct poll_thread *thread)
{
    layer_basis basis = polling_due_basis(thread->cache, LAYER_CELLS, LAYER_SWARM);
    if (basis == NO_BASIS)
        return;
    double began = terminal_now();
    struct evoron_message *status = upstream_ask(&thread->client, "status", NULL);
    bool stored = status && store_partition(thread, evoron_message_value(status), basis);
    evoron_message_destroy(status);
    if (!stored && !thread->client.is_unanswered)
        polling_store_failure(thread, LAYER_CELLS, basis);
    polling_rest(thread, began, CELLS_SHARE, 0);
    if (!stored)
        threads_sleep(RETRY_DELAY);
}

/* False if it is no use to ask for the next. */
static bool add_station(struct poll_thread *thread, struct round *round,
                        const struct evoron_value *vehicle)
{
    struct upstream_client *client = &thread->client;
    cache_await_reader(thread->cache);
    struct layer_stamp began = {cache_basis(thread->cache, LAYER_SWARM), terminal_now()};
    struct evoron_message *reply = polling_ask_about(thread, "station", tree_id(vehicle));
    layers_print_station(polling_add_item(round), tree_id(vehicle), began,
                         evoron_message_value(reply));
    evoron_message_destroy(reply);
    polling_store_progress(thread, round);
    polling_rest(thread, began.time, STATIONS_SHARE, 0);
    return !client->is_unanswered && strcmp(client->code, "unknown_method") != 0;
}

static void run_round(struct poll_thread *thread, const struct swarm_replies *replies)
{
    const struct evoron_value *peers = tree_get(evoron_message_value(replies->peers), "peers");
    struct round round = {.kind = LAYER_STATIONS};
    if (!memstream_open(&round.found))
        return;
    bool going =
        !replies->position || add_station(thread, &round, evoron_message_value(replies->status));
    TREE_EACH (peer, peers)
        if (going && strcmp(tree_text(peer.value, "state"), "held") != 0)
            going = add_station(thread, &round, peer.value);
    polling_end_round(thread, &round, swarm_basis(replies));
}

static void poll_stations(struct poll_thread *thread)
{
    if (polling_due_basis(thread->cache, LAYER_STATIONS, LAYER_SWARM) == NO_BASIS)
        return;
    if (cache_basis(thread->cache, LAYER_CELLS) == NO_BASIS) {
        threads_sleep(POLLING_PERIOD); /* The map is drawn first. */
        return;
    }
    struct swarm_replies replies;
    if (ask_swarm(&thread->client, &replies))
        run_round(thread, &replies);
    else
        threads_sleep(RETRY_DELAY);
    free_replies(&replies);
}

static bool is_unread(void *cache)
{
    return !cache_has_reader(cache);
}

static _Noreturn void repeat(struct poller *poller, void (*step)(struct poll_thread *thread))
{
    struct poll_thread thread = {
        .cache = &poller->cache,
        .client = {.upstream = poller->upstream, .asker = {is_unread, &poller->cache}},
    };
    for (;;) {
        cache_await_reader(&poller->cache);
        step(&thread);
    }
}

static void *run_swarm(void *poller)
{
    repeat(poller, poll_swarm);
}

static void *run_cells(void *poller)
{
    repeat(poller, poll_cells);
}

static void *run_stations(void *poller)
{
    repeat(poller, poll_stations);
}

static void *run_jobs(void *poller)
{
    repeat(poller, job_poller_poll_jobs);
}

static void *run_routes(void *poller)
{
    repeat(poller, job_poller_poll_routes);
}

bool poller_start(struct poller *poller, struct upstream *upstream, struct error *error)
{
    poller->upstream = upstream;
    cache_init(&poller->cache, upstream_is_file(upstream));
    return threads_start(run_swarm, poller, error) && threads_start(run_cells, poller, error) &&
           threads_start(run_stations, poller, error) &&
           (upstream_is_file(upstream) ||
            (threads_start(run_jobs, poller, error) && threads_start(run_routes, poller, error)));
}
