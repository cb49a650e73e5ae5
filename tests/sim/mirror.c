#include "tests/sim/mirror.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "tests/sim/queue.h"

enum {
    DIGITS = 4,
    MAX_ROOTS = 64,
};

void mirror_name(size_t number, size_t length, char id[GOSSIP_MAX_ID_LENGTH + 1])
{
    memset(id, 'x', length);
    id[length] = '\0';
    for (size_t i = DIGITS; i-- > 0; number /= 10)
        id[i] = (char)('0' + number % 10);
}

static size_t number_of(const char *id)
{
    return strtoul(id, NULL, 10);
}

void mirror_init(struct mirror *mirror, const char *id, size_t count,
                 const struct evoron_model *model)
{
    *mirror = (struct mirror){
        .count = count,
        .id_length = strlen(id),
        .own = number_of(id),
        .peers = sim_need(calloc(count, sizeof *mirror->peers)),
    };
    if (evoron_graph_create(model, (uint32_t)mirror->own, NULL, &mirror->graph) != EVORON_OK)
        abort();
}

void mirror_free(struct mirror *mirror)
{
    free(mirror->peers);
    evoron_graph_destroy(mirror->graph);
    *mirror = (struct mirror){0};
}

static void place(struct mirror *mirror, size_t number, const struct gossip_position *position)
{
    if (!position) {
        evoron_graph_remove(mirror->graph, (uint32_t)number);
        return;
    }
    struct evoron_position point = {position->east, position->north};
    if (evoron_graph_put(mirror->graph, (uint32_t)number, point) != EVORON_OK)
        abort();
}

void mirror_place_self(struct mirror *mirror, const struct gossip_position *position)
{
    place(mirror, mirror->own, position);
}

static bool can_follow(const struct mirror_peer *before, const struct gossip_change *change)
{
    switch (change->kind) {
    case GOSSIP_JOINED:
        return (!before->present || before->held) && !change->peer->held;
    case GOSSIP_HELD:
        return (!before->present || !before->held) && change->peer->held;
    case GOSSIP_MOVED:
        return before->present && before->held == change->peer->held;
    default:
        return before->present;
    }
}

bool mirror_apply(struct mirror *mirror, const struct gossip_change *change, int64_t clock)
{
    size_t number = number_of(change->peer->id);
    if (number >= mirror->count || number == mirror->own ||
        !can_follow(&mirror->peers[number], change))
        return false;
    struct mirror_peer *peer = &mirror->peers[number];
    peer->present = change->kind != GOSSIP_FAILED && change->kind != GOSSIP_LEFT;
    peer->held = peer->present && change->peer->held;
    peer->has_position = peer->present && change->peer->has_position;
    peer->position = change->peer->position;
    peer->position.time -= clock;
    place(mirror, number, peer->has_position ? &peer->position : NULL);
    return true;
}

bool mirror_tell_dependants(struct mirror *mirror, struct gossip *gossip)
{
    if (mirror->revision == evoron_graph_revision(mirror->graph))
        return false;
    mirror->revision = evoron_graph_revision(mirror->graph);
    char names[MAX_ROOTS][GOSSIP_MAX_ID_LENGTH + 1];
    const char *ids[MAX_ROOTS];
    size_t count = 0;
    for (; count < evoron_graph_root_count(mirror->graph) && count < MAX_ROOTS; count++) {
        mirror_name(evoron_graph_root(mirror->graph, count), mirror->id_length, names[count]);
        ids[count] = names[count];
    }
    gossip_set_dependants(gossip, ids, count);
    return true;
}
