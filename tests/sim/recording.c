#include "tests/sim/recording.h"

#include <stdlib.h>
#include <string.h>

static void note(void *context, size_t from, const struct gossip_datagram *datagram)
{
    struct recording *recording = context;
    if (recording->count == recording->capacity) {
        recording->capacity = 2 * recording->capacity + 64;
        recording->flights =
            sim_need(realloc(recording->flights, recording->capacity * sizeof(struct flight *)));
    }
    struct flight *flight = sim_need(malloc(sizeof *flight + datagram->size));
    *flight = (struct flight){from, sim_host(&datagram->to), datagram->size};
    memcpy(flight->data, datagram->data, datagram->size);
    recording->flights[recording->count++] = flight;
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
        free(recording->flights[i]);
    free(recording->flights);
    *recording = (struct recording){0};
}

size_t recording_count(const struct recording *recording, size_t from, size_t to)
{
    size_t count = 0;
    for (size_t i = 0; i < recording->count; i++)
        count += recording->flights[i]->from == from && recording->flights[i]->to == to;
    return count;
}

void recording_play(const struct recording *recording, struct sim *sim, size_t host, size_t to)
{
    for (size_t i = 0; i < recording->count; i++) {
        sim_inject(sim, host, to, recording->flights[i]->data, recording->flights[i]->size);
        sim_run(sim, 10);
    }
}
