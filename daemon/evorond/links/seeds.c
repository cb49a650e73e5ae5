#include "daemon/evorond/links/seeds.h"

#include <stdlib.h>

#include "daemon/evorond/service/clock.h"

enum {
    REFRESH_MS = 60000,
    RETRY_MS = 4000, /* while a name fails, or the vehicle is alone */
};

static void publish(struct seeds *seeds)
{
    struct gossip_address *all = calloc(seeds->count * SEED_MAX_ADDRESSES + 1, sizeof *all);
    if (!all)
        return;
    size_t count = 0;
    for (const struct seed_name *seed = seeds->list; seed < seeds->list + seeds->count; seed++)
        for (size_t i = 0; i < seed->address_count; i++)
            all[count++] = seed->addresses[i];
    seeds->unpublished = !seeds->on_addresses(seeds->context, all, count);
    free(all);
}

static void record(struct seeds *seeds, struct seed_name *seed, const struct addrinfo *found)
{
    size_t count = 0;
    for (; found && count < SEED_MAX_ADDRESSES; found = found->ai_next, count++) {
        struct gossip_address address = gossip_address_from_socket(found->ai_addr);
        seeds->unpublished |= !gossip_address_equal(&address, &seed->addresses[count]) ||
                              address.scope != seed->addresses[count].scope;
        seed->addresses[count] = address;
    }
    seeds->unpublished |= count != seed->address_count;
    seed->address_count = count;
}

static void look_up_next(struct seeds *seeds);

static void on_looked_up(void *context, int status, const struct addrinfo *found)
{
    struct seeds *seeds = context;
    struct seed_name *seed = &seeds->list[seeds->cursor++];
    seed->trouble = status;
    if (found)
        record(seeds, seed, found);
    look_up_next(seeds);
}

static void look_up_next(struct seeds *seeds)
{
    const struct udp *udp = seeds->udp;
    if (seeds->unpublished)
        publish(seeds);
    while (seeds->cursor < seeds->count &&
           endpoint_classify(&seeds->list[seeds->cursor].endpoint) != ENDPOINT_NAME)
        seeds->cursor++;
    seeds->refreshed_at = clock_now();
    seeds->lookup = seeds->cursor == seeds->count
                        ? NULL
                        : lookup_start(udp->loop, &seeds->list[seeds->cursor].endpoint,
                                       udp_family(udp), on_looked_up, seeds);
}

/* Even a written address can change, by its %zone. Those never wait for a name server. */
static void refresh(struct seeds *seeds)
{
    for (struct seed_name *seed = seeds->list; seed < seeds->list + seeds->count; seed++) {
        if (endpoint_classify(&seed->endpoint) == ENDPOINT_NAME)
            continue;
        struct sockaddr_storage address;
        seed->trouble = endpoint_to_sockaddr(&seed->endpoint, &address) ? 0 : UV_ENODEV;
        if (seed->trouble == 0)
            record(seeds, seed, &(struct addrinfo){.ai_addr = (struct sockaddr *)&address});
    }
    seeds->cursor = 0;
    look_up_next(seeds);
}

/* A name keeps its addresses through a reload, since the name server may be out of reach by now. */
static const struct seed_name *find_name(const struct seeds *seeds, const struct endpoint *endpoint)
{
    if (endpoint_classify(endpoint) != ENDPOINT_NAME)
        return NULL;
    for (size_t i = 0; i < seeds->count; i++)
        if (endpoint_equal(&seeds->list[i].endpoint, endpoint))
            return &seeds->list[i];
    return NULL;
}

bool seeds_configure(struct seeds *seeds, const struct config_peers *peers, struct error *error)
{
    struct seed_name *list = calloc(peers->count + 1, sizeof *list);
    if (!list)
        return error_no_memory(error);
    for (size_t i = 0; i < peers->count; i++) {
        const struct seed_name *known = find_name(seeds, &peers->endpoints[i]);
        list[i] = known ? *known : (struct seed_name){.endpoint = peers->endpoints[i]};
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
    int64_t waited = clock_now() - seeds->refreshed_at;
    if (seeds->lookup || waited < RETRY_MS)
        return;
    bool is_urgent = seeds->unpublished || is_alone;
    for (size_t i = 0; i < seeds->count; i++)
        is_urgent |= seeds->list[i].trouble != 0;
    if (is_urgent || waited >= REFRESH_MS)
        refresh(seeds);
}

void seeds_close(struct seeds *seeds)
{
    lookup_abandon(seeds->lookup);
    free(seeds->list);
    seeds->lookup = NULL;
    seeds->list = NULL;
    seeds->count = 0;
}

void seeds_list_warnings(const struct seeds *seeds, const struct reporter *reporter)
{
    char text[ENDPOINT_TEXT_SIZE];
    for (const struct seed_name *seed = seeds->list; seed < seeds->list + seeds->count; seed++)
        if (seed->trouble != 0)
            reporter_warn(reporter, "cannot look up the peer %s: %s; still trying",
                          endpoint_format(&seed->endpoint, text), uv_strerror(seed->trouble));
}
