/* All that the radio remembers. Each part knows only those above it. */
#ifndef EVORON_PROTO_RADIO_STATE_H
#define EVORON_PROTO_RADIO_STATE_H

#include "proto/radio/entries.h"
#include "proto/radio/watch.h"
#include "proto/radio/wire/envelope.h"

enum { SENT_FRAMES_KEPT = 8 };

/* As it goes to the link, before KISS. */
struct closed_frame {
    size_t size;
    uint8_t bytes[RADIO_MAX_FRAME_SIZE];
};

struct radio {
    struct radio_settings settings;
    struct membership *membership;
    struct stations stations;
    struct turns turns;
    struct relays relays;
    struct entries entries;
    struct radio_watch watch;

    /* What the next frames should say. */
    int64_t recorded_at;   /* When the own record last went out, */
    unsigned frames_since; /* and how many frames have been without it since. */
    bool owes_record;      /* The own profile has gone out after it. */
    bool has_backlog;      /* Something did not fit the last frame. */
    struct long_item departing;
    uint32_t told_flow;           /* A fingerprint that the listeners are taken to have. */
    int64_t stations_differed_at; /* Between this vehicle and another. */
    int64_t members_differed_at, store_differed_at;

    /* The transmitter. */
    bool is_connected;
    uint64_t first_counter, counter;
    int64_t sent_until[SENT_FRAMES_KEPT]; /* When each of the last frames ended, by its counter. */
    int64_t clear_at;                     /* When the very last one does. */
    int64_t free_at;                      /* When the duty allows the next turn. */
    struct closed_frame frame, sequel;
    int64_t sequel_at;
    int64_t leave_at;

    /* For the status. */
    uint64_t frames_sent, frames_received, frames_rejected;
    int64_t air_time, measured_from;
    double valid_share;  /* Of the last few frames. */
    int64_t rejected_at; /* When that was last under a half. */
};

/* Takes a station, and a run of nonces, that no other has. */
static inline void radio_draw_counter(struct radio *radio, uint64_t random)
{
    /* With the bit below the station clear, counting never changes that. A station is never 0. */
    radio->counter = random & ~(UINT64_C(1) << (ENVELOPE_STATION_SHIFT - 1));
    if (envelope_station(radio->counter) == 0)
        radio->counter |= UINT64_C(1) << ENVELOPE_STATION_SHIFT;
    radio->first_counter = radio->counter;
    radio->turns.id = envelope_station(radio->counter);
}

static inline struct frame_summary radio_summarise(const struct radio *radio, uint16_t salt)
{
    const struct membership *membership = radio->membership;
    const struct profile *own = &membership->self.profile;
    return (struct frame_summary){
        (uint8_t)hash_mix(stations_digest(&radio->stations, radio->turns.id) + salt),
        (uint8_t)hash_mix(membership->table.profile_sum + hash_mix(own->handle + own->generation) +
                          salt),
        (uint8_t)hash_mix((uint64_t)membership->flow.fingerprint + salt),
        (uint8_t)hash_mix((uint64_t)store_summarise(radio->entries.store).digest + salt),
    };
}

#endif
