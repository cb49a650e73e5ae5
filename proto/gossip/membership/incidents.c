#include "proto/gossip/membership/incidents.h"

#include <stddef.h>

#include "proto/gossip/values/times.h"

struct incidents incidents_none(void)
{
    const struct incident none = {.at = LONG_AGO};
    struct incidents incidents = {
        .unopened = none, .newer = none, .send_failed = none, .full = none};
    for (size_t i = 0; i < MAX_TWINS; i++)
        incidents.twins[i].at = LONG_AGO;
    return incidents;
}

void incidents_note_twin(struct incidents *incidents, uint64_t handle, int64_t now)
{
    struct twin *slot = &incidents->twins[0];
    for (size_t i = 1; i < MAX_TWINS && slot->handle != handle; i++) {
        struct twin *twin = &incidents->twins[i];
        if (twin->handle == handle || twin->at < slot->at)
            slot = twin;
    }
    *slot = (struct twin){handle, now};
}
