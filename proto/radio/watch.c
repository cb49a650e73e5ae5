#include "proto/radio/watch.h"

enum {
    LATE_PERCENT = 150,
    /* A timeout is whole beats and this part of one, so that a frame on its way still counts. */
    MARGIN_DIVISOR = 4,
    /* A vehicle counts as hidden so many beats before its silence would have it dropped. */
    BEATS_TO_FIND_RELAY = 2,
    /* A relayed record waits for its want, for its answer, and for those of the other hidden. */
    RELAY_BEATS = 2,
    /* A silent station keeps its slot for so many beats, the same on every vehicle. */
    SEAT_BEATS = 16,
    /* A peer on UDP hears only once how often a vehicle speaks, perhaps while few are there. */
    LIKELY_FLEET = 16,
    REVIEWS_PER_BEAT = 8,
};

int64_t watch_own_interval(const struct radio_watch *watch)
{
    const struct radio_settings *settings = watch->turns->settings;
    return greatest(watch->relays->membership->settings.interval,
                    radio_duty_time(settings, radio_air_time(settings, RADIO_MIN_FRAME_SIZE)));
}

int64_t watch_formed_beat(const struct radio_watch *watch)
{
    return greatest(watch_own_interval(watch), turns_formed_cycle(watch->turns, 1));
}

/* What the duty holds back goes in the first turn after. */
static int64_t beat_for(const struct radio_watch *watch, int64_t interval, int64_t now)
{
    int64_t cycle = turns_cycle(watch->turns, now);
    bool waits = interval > greatest(cycle, watch->relays->membership->settings.interval);
    return waits ? interval + cycle : greatest(interval, cycle);
}

static int64_t timeout_for(const struct radio_watch *watch, int64_t beat, int64_t patience)
{
    return greatest(watch->relays->membership->settings.timeout,
                    patience * beat + beat / MARGIN_DIVISOR);
}

/* Returns whether the member is hidden. */
static bool judge(struct radio_watch *watch, struct swarm_member *member, int64_t patience,
                  int64_t now)
{
    struct member_radio *radio = &member->radio;
    struct radio_station *station = stations_find(watch->stations, radio->station);
    int64_t heard_at = station ? station->heard_at : LONG_AGO;
    int64_t beat = greatest(watch->beat, beat_for(watch, radio->interval, now));
    bool is_hidden = member->stamped_at - heard_at > (patience - BEATS_TO_FIND_RELAY) * beat;
    int64_t silence = now - greatest(greatest(heard_at, watch->awake_at),
                                     is_hidden ? member->refreshed_at : member->stamped_at);

    int64_t late = is_hidden ? beat : beat * LATE_PERCENT / 100;
    if (silence > late && now - radio->wanted_at > beat) {
        relays_want(watch->relays, FRAME_WANTS_RECORD,
                    frame_tag(member->handle, member->generation));
        radio->wanted_at = now;
    }
    if (!is_hidden && silence > late + beat)
        turns_note_missed(watch->turns);
    if (is_hidden && !radio->is_given_up)
        beat = greatest((RELAY_BEATS + watch->hidden) * beat, radio->longest_gap);
    else if (station && station->flags & FRAME_KNOCK)
        beat = greatest(beat, turns_knock_gap(watch->turns, station->flags));
    radio->timeout = timeout_for(watch, beat, patience);

    /* One that has an address is for gossip to judge, which allows it this timeout too. */
    if (silence > radio->timeout && member_has_address(member))
        radio->timeout = 0;
    else if (silence > radio->timeout)
        membership_drop(watch->relays->membership, member, now);
    else if (is_hidden && radio->station != 0 &&
             (station = stations_keep(watch->stations, radio->station, now)))
        station->is_hidden = true;
    if (station && member->state == MEMBER_ALIVE && radio->timeout > 0)
        station->vouched_at = now;
    return is_hidden;
}

void watch_review(struct radio_watch *watch, int64_t now)
{
    const struct member_table *table = &watch->relays->membership->table;
    if (now - watch->review_at > watch->beat)
        watch->awake_at = now;
    /* The others may have given its slot away meanwhile. */
    if (now - watch->review_at > watch->timeout)
        turns_restart(watch->turns, now);
    int64_t patience = stations_patience(watch->stations);
    watch->beat = beat_for(watch, watch_own_interval(watch), now);
    /* More frames are then lost than has been measured. */
    if (now - watch->disturbed_at < patience * watch->beat ||
        !stations_are_in_reach(watch->stations))
        patience *= 2;
    watch->timeout = timeout_for(watch, watch->beat, patience);
    watch->relays->timeout = watch->timeout;
    watch->relays->longest_beat = turns_formed_cycle(watch->turns, LIKELY_FLEET);
    int64_t hidden = 0;
    for (size_t i = 0; i < table->count; i++) {
        struct swarm_member *member = table->items[i].member;
        if (member->state == MEMBER_ALIVE && member->radio.timeout > 0)
            hidden += judge(watch, member, patience, now);
    }
    watch->hidden = hidden;
    /* A station that is neither heard nor heard of is more likely dead than hidden. */
    for (size_t i = 0; i < watch->stations->count; i++) {
        struct radio_station *station = &watch->stations->list[i];
        station->is_hidden &= now - station->known_at < BEATS_TO_FIND_RELAY * watch->beat;
    }
    stations_expire(watch->stations, now - SEAT_BEATS * watch_formed_beat(watch), now);
    watch->review_at = now + greatest(watch_formed_beat(watch) / REVIEWS_PER_BEAT, 1);
}
