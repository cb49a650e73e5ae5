/*
 * The stations on the channel, and what hearing them tells of its loss and its delay. A station is
 * one run of one vehicle's radio. It is known from its first frame, before its vehicle is.
 */
#ifndef EVORON_PROTO_RADIO_STATIONS_H
#define EVORON_PROTO_RADIO_STATIONS_H

#include "proto/gossip/values/times.h"
#include "proto/radio/settings.h"
#include "proto/radio/wire/frame.h"

enum { DELAY_SAMPLES = 5 };

/* An item that goes in parts, as far as it has come or gone. */
struct long_item {
    uint8_t serial, size, done;
    int64_t written_at;
    uint8_t bytes[FRAME_MAX_ITEM_SIZE];
};

struct radio_station {
    uint32_t id;
    int64_t known_at;   /* Its last sign of life, which may be hearsay. */
    int64_t vouched_at; /* When its vehicle was last found to be alive. */
    bool is_hidden;     /* It is heard of only through others. */

    /* From its newest frame. */
    int64_t heard_at;
    uint64_t counter;
    unsigned flags;

    /* When its clock was at 0, by the quickest of its records that had that tag. */
    int64_t epoch, epoch_at;
    uint32_t tag;

    bool is_owed_echo;
    struct long_item arriving;
};

struct fading_loss {
    double sent, lost;
};

/* Zero it to start. */
struct stations {
    struct radio_station list[RADIO_MAX_VEHICLES]; /* By id. */
    size_t count;
    struct fading_loss lately, usually;
    int64_t delays[DELAY_SAMPLES];
    size_t delay_count;
    int64_t delay; /* From the end of a frame until it is read here. */
};

/* How many have a lower id. */
size_t stations_below(const struct stations *stations, uint32_t id);

/* The second adds one that is not listed, which moves the others. It gives NULL without room. */
struct radio_station *stations_find(struct stations *stations, uint32_t id);
struct radio_station *stations_keep(struct stations *stations, uint32_t id, int64_t now);

/* It spares those that are vouched for at this moment. */
void stations_expire(struct stations *stations, int64_t known_before, int64_t now);

void stations_note_frame(struct stations *stations, struct radio_station *station, uint64_t counter,
                         unsigned flags, int64_t now);

/* Takes a station's own record. Returns how much longer it took than the quickest did. */
int64_t station_time_record(struct radio_station *station, const struct frame_item *own,
                            int64_t began_at);

void stations_note_round_trip(struct stations *stations, int64_t round_trip);

/* So many frames in a row are not all lost by chance. */
int64_t stations_patience(const struct stations *stations);

bool stations_are_all_heard(const struct stations *stations);

/* Nor does any say otherwise, so what one has sent, no other need repeat. */
bool stations_are_in_reach(const struct stations *stations);

/* The same on all that know the same stations. */
uint64_t stations_digest(const struct stations *stations, uint32_t own_id);

#endif
