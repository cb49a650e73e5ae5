#include "daemon/evorond/transports/seeds.h"

#include <stdlib.h>

#include "daemon/evorond/service/clock.h"

enum {
    REFRESH_MS = 60000,
    RETRY_MS = 4000,  /* while a name fails, or the vehicle is alone */
    MAX_LOOKUPS = 64, /* at once, since each takes a thread and a socket */
};

static void publish(struct seeds *seeds)
{
    if (!seeds->unpublished)
        return;
    struct gossip_address *all = calloc(seeds->count * SEED_MAX_ADDRESSES + 1, sizeof *all);
    if (!all)
        return;
    size_t count = 0;
    for (const struct seed_name *seed = seeds->list; seed < seeds->list + seeds->count; seed++)
        for (size_t i = 0; i < seed->address_count; i++)
            all[count++] = seed->addresses[i];
    seeds->unpublished = !seeds->host->on_seeds(seeds->host->context, all, count);
    free(all);
}

static void record(struct seed_name *seed, int trouble, const struct addrinfo *found)
{
    seed->trouble = trouble;
    seed->answered_at = clock_now();
    if (trouble != 0)
        return;
    bool *unpublished = &seed->seeds->unpublished;
    size_t count = 0;
    for (; found && count < SEED_MAX_ADDRESSES; found = found->ai_next, count++) {
        struct gossip_address address = gossip_address_from_socket(found->ai_addr);
        *unpublished |= !gossip_address_equal(&address, &seed->addresses[count]) ||
                        address.scope != seed->addresses[count].scope;
        seed->addresses[count] = address;
    }
    *unpublished |= count != seed->address_count;
    seed->address_count = count;
}

static bool is_name(const struct endpoint *endpoint)
{
    return endpoint_classify(endpoint) == ENDPOINT_NAME;
}

static bool is_due(const struct seed_name *seed, int64_t now)
{
    bool is_urgent = seed->trouble != 0 || seed->seeds->is_alone;
    return !seed->lookup && now - seed->answered_at >= (is_urgent ? RETRY_MS : REFRESH_MS);
}

/* Even a written address can change, by its %zone. */
static void refresh_address(struct seed_name *seed)
{
    struct sockaddr_storage address;
    record(seed, endpoint_to_sockaddr(&seed->endpoint, &address) ? 0 : UV_ENODEV,
           &(struct addrinfo){.ai_addr = (struct sockaddr *)&address});
}

static void on_looked_up(void *context, int status, const struct addrinfo *found);

/* Each round goes on from the last name that was started, so that all get a turn. */
static void refresh(struct seeds *seeds)
{
    int64_t now = clock_now();
    for (size_t i = 0, first = seeds->next_name; i < seeds->count; i++) {
        size_t index = (first + i) % seeds->count;
        struct seed_name *seed = &seeds->list[index];
        if (!is_due(seed, now))
            continue;
        if (!is_name(&seed->endpoint)) {
            refresh_address(seed);
        } else if (seeds->lookup_count < MAX_LOOKUPS) {
            seed->lookup =
                lookup_start(seeds->host->loop, &seed->endpoint, seeds->family, on_looked_up, seed);
            seeds->lookup_count += seed->lookup != NULL;
            seeds->next_name = index + 1;
        }
    }
    publish(seeds);
}

static void on_looked_up(void *context, int status, const struct addrinfo *found)
{
    struct seed_name *seed = context;
    seed->lookup = NULL;
    seed->seeds->lookup_count--;
    record(seed, status, found);
    refresh(seed->seeds);
}

/* A name keeps its addresses through a reload, since the name server may be out of reach by now. */
static struct seed_name known_of(struct seeds *seeds, const struct endpoint *endpoint)
{
    for (size_t i = 0; i < seeds->count; i++)
        if (endpoint_equal(&seeds->list[i].endpoint, endpoint) && is_name(endpoint))
            return seeds->list[i];
    return (struct seed_name){.seeds = seeds, .endpoint = *endpoint};
}

bool seeds_configure(struct seeds *seeds, const struct config_peers *peers, struct error *error)
{
    struct seed_name *list = calloc(peers->count + 1, sizeof *list);
    if (!list)
        return error_no_memory(error);
    for (size_t i = 0; i < peers->count; i++) {
        list[i] = known_of(seeds, &peers->items[i]);
        list[i].lookup = NULL;
        list[i].answered_at = clock_now() - REFRESH_MS;
    }
    seeds_close(seeds);
    seeds->list = list;
    seeds->count = peers->count;
    seeds->unpublished = true;
    refresh(seeds);
    return true;
}

void seeds_tick(struct seeds *seeds, bool is_alone)
{
    seeds->is_alone = is_alone;
    refresh(seeds);
}

void seeds_close(struct seeds *seeds)
{
    for (size_t i = 0; i < seeds->count; i++)
        lookup_abandon(seeds->list[i].lookup);
    free(seeds->list);
    seeds->list = NULL;
    seeds->count = seeds->lookup_count = 0;
}

void seeds_list_warnings(const struct seeds *seeds, const struct reporter *reporter)
{
    char text[ENDPOINT_TEXT_SIZE];
    for (size_t i = 0; i < seeds->count; i++) {
        const struct seed_name *seed = &seeds->list[i];
        if (seed->trouble != 0)
            reporter_warn(reporter, "cannot look up the peer %s: %s; still trying",
                          endpoint_format(&seed->endpoint, text), uv_strerror(seed->trouble));
    }
}
