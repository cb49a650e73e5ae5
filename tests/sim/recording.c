#include "tests/sim/recording.h"

#include <stdlib.h>
#include <string.h>

static void note(void *context, size_t from, const struct gossip_datagram *datagram)
{
    struct recording *recording = context;
    struct flight *flight = sim_need(malloc(sizeof *flight + datagram->size));
    *flight = (struct flight){from, sim_host(&datagram->to), .size = datagram->size};
    memcpy(flight->data, datagram->data, datagram->size);
    /* NOLINTNEXTLINE(bugprone-sizeof-expression): the items are pointers. */
    if (!ARRAY_PUSH(recording, flight))
        sim_need(NULL);
}

void recording_start(struct recording *recording, struct sim *sim)
{
    *recording = (struct recording){0};
    sim->tap = note;
    sim->tap_context = recording;
}

void recording_stop(struct sim *sim)
{
    sim->tap = NULL;
}

void recording_free(struct recording *recording)
{
    for (size_t i = 0; i < recording->count; i++)
        free(recording->items[i]);
    free(recording->items);
    *recording = (struct recording){0};
}

size_t recording_count(const struct recording *recording, size_t from, size_t to)
{
    size_t count = 0;
    for (size_t i = 0; i < recording->count; i++)
        count += recording->items[i]->from == from && recording->items[i]->to == to;
    return count;
}

void recording_play(const struct recording *recording, struct sim *sim, size_t host, size_t to)
{
    for (size_t i = 0; i < recording->count; i++) {
        sim_inject(sim, host, to, recording->items[i]->data, recording->items[i]->size);
        sim_run(sim, 10);
    }
}
