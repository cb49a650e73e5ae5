#include "proto/radio/stations.h"

#include <string.h>

#include "proto/gossip/links/loss.h"

enum {
    /* In frames. A sudden loss must show before it has made one station seem dead. */
    SHORT_MEMORY = 32,
    LONG_MEMORY = 256,
    FEWEST_FRAMES = 12, /* Before so many, it is not measured. */
    /* A longer gap is an outage, and says nothing about the other stations. */
    LONGEST_GAP = 8,
    /* Even without loss, since a newcomer or a late frame may hit another. */
    LEAST_PATIENCE = 4,
    /* Two clocks may part by one part in so many. */
    DRIFT_RATIO = 1000,
};

static const double unmeasured_loss = 0.3;
static const double risk_of_false_drop = 1e-7;

size_t stations_below(const struct stations *stations, uint32_t id)
{
    size_t count = 0;
    while (count < stations->count && stations->list[count].id < id)
        count++;
    return count;
}

struct radio_station *stations_find(struct stations *stations, uint32_t id)
{
    size_t index = stations_below(stations, id);
    bool is_there = index < stations->count && stations->list[index].id == id;
    return is_there ? &stations->list[index] : NULL;
}

struct radio_station *stations_keep(struct stations *stations, uint32_t id, int64_t now)
{
    struct radio_station *station = stations_find(stations, id);
    if (!station) {
        if (stations->count == RADIO_MAX_VEHICLES)
            return NULL;
        size_t index = stations_below(stations, id);
        station = &stations->list[index];
        memmove(station + 1, station, (stations->count++ - index) * sizeof *station);
        *station =
            (struct radio_station){id, now, LONG_AGO, .is_hidden = true, .heard_at = LONG_AGO};
    }
    station->known_at = greatest(station->known_at, now);
    return station;
}

void stations_expire(struct stations *stations, int64_t known_before, int64_t now)
{
    for (size_t i = stations->count; i-- > 0;) {
        struct radio_station *station = &stations->list[i];
        if (station->known_at < known_before && station->vouched_at != now)
            memmove(station, station + 1, (--stations->count - i) * sizeof *station);
    }
}

static void note_gap(struct fading_loss *loss, double memory, uint64_t gap)
{
    double kept = 1 - 1 / memory;
    loss->sent = loss->sent * kept + (double)gap;
    loss->lost = loss->lost * kept + (double)gap - 1;
}

void stations_note_frame(struct stations *stations, struct radio_station *station, uint64_t counter,
                         unsigned flags, int64_t now)
{
    /* Knocks are often lost on the best of channels. */
    uint64_t gap = counter - station->counter;
    if (!((flags | station->flags) & FRAME_KNOCK) && gap <= LONGEST_GAP) {
        note_gap(&stations->lately, SHORT_MEMORY, gap);
        note_gap(&stations->usually, LONG_MEMORY, gap);
    }
    station->is_hidden = false;
    station->heard_at = now;
    station->counter = counter;
    station->flags = flags;
    station->is_owed_echo |= (flags & FRAME_KNOCK) != 0;
}

int64_t station_time_record(struct radio_station *station, const struct frame_item *own,
                            int64_t began_at)
{
    int64_t epoch = began_at - own->record.stamp;
    int64_t drift = began_at / DRIFT_RATIO - station->epoch_at / DRIFT_RATIO;
    station->epoch = station->tag == own->name ? least(station->epoch + drift, epoch) : epoch;
    station->epoch_at = began_at;
    station->tag = own->name;
    return epoch - station->epoch;
}

/* The median, since a computer that stalls makes one round trip long. */
void stations_note_round_trip(struct stations *stations, int64_t round_trip)
{
    stations->delays[stations->delay_count++ % DELAY_SAMPLES] = greatest(round_trip / 2, 0);
    int64_t count = least((int64_t)stations->delay_count, DELAY_SAMPLES);
    stations->delay = 0;
    for (int64_t i = 0; i < count; i++) {
        int64_t lower = 0;
        for (int64_t j = 0; j < count; j++)
            lower += stations->delays[j] < stations->delays[i];
        if (2 * lower < count)
            stations->delay = greatest(stations->delay, stations->delays[i]);
    }
}

static double chance_of(const struct fading_loss *loss)
{
    return loss->sent >= FEWEST_FRAMES ? loss->lost / loss->sent : unmeasured_loss;
}

int64_t stations_patience(const struct stations *stations)
{
    double loss = fmax(chance_of(&stations->lately), chance_of(&stations->usually));
    return greatest(loss_tries(loss, risk_of_false_drop), LEAST_PATIENCE);
}

bool stations_are_all_heard(const struct stations *stations)
{
    for (size_t i = 0; i < stations->count; i++) {
        if (stations->list[i].is_hidden)
            return false;
    }
    return true;
}

bool stations_are_in_reach(const struct stations *stations)
{
    for (size_t i = 0; i < stations->count; i++) {
        if (stations->list[i].is_hidden || stations->list[i].flags & FRAME_MISSES_SOME)
            return false;
    }
    return true;
}

uint64_t stations_digest(const struct stations *stations, uint32_t own_id)
{
    uint64_t sum = hash_mix(own_id);
    for (size_t i = 0; i < stations->count; i++)
        sum += hash_mix(stations->list[i].id);
    return sum;
}
