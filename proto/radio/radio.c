#include "proto/radio/radio.h"

#include <assert.h>
#include <stdlib.h>

#include "proto/gossip/state.h"
#include "proto/radio/compose.h"
#include "proto/radio/wire/kiss.h"

enum {
    /* A farewell waits so long for an open slot, which is well within the time to leave. */
    FAREWELL_WAIT = 1000,
    AIR_SHARE_TIME = 600 * ONE_SECOND,
    /* The others have had time to answer a vehicle that has knocked so often. */
    PATIENT_LEVEL = 5,
    /* A packet modem refuses fewer bytes than the header of AX.25 has. */
    SHORTEST_PACKET = 15,
};

struct radio *radio_create(struct gossip *gossip, const struct radio_settings *settings,
                           const uint8_t entropy[RADIO_ENTROPY_SIZE], int64_t now)
{
    assert(settings->rate > 0 && settings->preamble >= 0);
    assert(settings->duty > 0 && settings->duty <= 100);
    assert(settings->frame_size >= RADIO_MIN_FRAME_SIZE &&
           settings->frame_size <= RADIO_MAX_FRAME_SIZE);
    struct radio *radio = calloc(1, sizeof *radio);
    if (!radio)
        return NULL;
    const size_t half = RADIO_ENTROPY_SIZE / 2;
    radio->settings = *settings;
    radio->membership = &gossip->membership;
    radio->turns =
        (struct turns){&radio->settings, &radio->stations, .random = hash_bytes(entropy, half)};
    radio->relays = (struct relays){radio->membership, .stations = &radio->stations};
    radio->entries =
        (struct entries){radio->membership, &gossip->store, .stations = &radio->stations};
    radio->watch =
        (struct radio_watch){&radio->relays, &radio->turns, .stations = &radio->stations};
    radio->clear_at = radio->recorded_at = radio->rejected_at = LONG_AGO;
    radio->stations_differed_at = radio->members_differed_at = radio->store_differed_at = LONG_AGO;
    radio->watch.disturbed_at = now;
    radio->leave_at = NEVER;
    radio->measured_from = now;
    /* The run before this one may just have sent a frame. */
    radio->free_at =
        now + radio_duty_time(settings, radio_air_time(settings, RADIO_MIN_FRAME_SIZE));
    radio_draw_counter(radio, hash_bytes(entropy + half, half));
    turns_restart(&radio->turns, now);
    watch_review(&radio->watch, now);
    return radio;
}

void radio_destroy(struct radio *radio)
{
    free(radio);
}

void radio_set_connected(struct radio *radio, bool is_connected, int64_t now)
{
    if (is_connected && !radio->is_connected)
        turns_restart(&radio->turns, now);
    radio->is_connected = is_connected;
}

/* Seals the frame, and charges it to the duty. */
static void close_frame(struct radio *radio, struct frame_writer *writer, unsigned flags,
                        int64_t sent_at, struct closed_frame *frame)
{
    const struct membership *membership = radio->membership;
    const struct gossip_keyring *keyring = &membership->settings.keyring;
    if (!stations_are_all_heard(&radio->stations))
        flags |= FRAME_MISSES_SOME;
    writer->bytes[0] |= (uint8_t)flags;
    while (writer->size + envelope_overhead(keyring) < SHORTEST_PACKET)
        writer->bytes[writer->size++] = 0;
    envelope_close(keyring, membership->swarm, radio->counter, writer->bytes, writer->size,
                   frame->bytes);
    frame->size = writer->size + envelope_overhead(keyring);

    uint8_t stream[KISS_MAX_SIZE];
    int64_t air_time = radio_link_time(
        &radio->settings,
        radio->settings.has_kiss ? kiss_encode(frame->bytes, frame->size, stream) : frame->size);
    radio->sent_until[radio->counter++ % SENT_FRAMES_KEPT] = radio->clear_at = sent_at + air_time;
    radio->free_at =
        greatest(radio->free_at, sent_at) + radio_duty_time(&radio->settings, air_time);
    radio->air_time += air_time;
    if (sent_at - radio->measured_from > AIR_SHARE_TIME) {
        radio->measured_from += (sent_at - radio->measured_from) / 2;
        radio->air_time /= 2;
    }
}

/* It fills whole slots, since the others wait for those anyway. */
static size_t longest_sequel(const struct radio *radio)
{
    const struct radio_settings *settings = &radio->settings;
    int64_t slot = turns_slot(&radio->turns);
    int64_t shortest = radio_air_time(settings, RADIO_MIN_FRAME_SIZE);
    /* A longer rest after it would alarm the others. */
    int64_t allowed = (int64_t)((double)radio->watch.beat * settings->duty / 100);
    int64_t longest = least(radio_air_time(settings, settings->frame_size), allowed);
    if (longest < shortest)
        return 0;
    int64_t beyond = least((longest - shortest) / slot, FRAME_NUMBER - 1) * slot;
    /* Air times are rounded up to a millisecond. */
    return RADIO_MIN_FRAME_SIZE +
           (size_t)((double)greatest(beyond - 1, 0) * settings->rate / 8 / ONE_SECOND);
}

static unsigned slots_for(const struct radio *radio, const struct frame_writer *sequel)
{
    const struct radio_settings *settings = &radio->settings;
    size_t size = sequel->size + envelope_overhead(&radio->membership->settings.keyring);
    int64_t slot = turns_slot(&radio->turns);
    int64_t beyond =
        radio_air_time(settings, size) - radio_air_time(settings, RADIO_MIN_FRAME_SIZE);
    return sequel->size == 0 ? 0 : 1 + (unsigned)((greatest(beyond, 0) + slot - 1) / slot);
}

/* Returns whether there is a frame to send. */
static bool use_slot(struct radio *radio, int64_t now)
{
    struct turns *turns = &radio->turns;
    bool is_free = now >= radio->free_at;
    if (!turns_enter(turns, is_free, now)) {
        /* The others count a turn in which it listened as a lost frame, and are more patient. */
        radio->counter += is_free && turns->is_seated;
        return false;
    }
    struct turn_draft draft = {0};
    if (turns->is_seated)
        compose_turn(radio, turns_allow_sequel(turns) ? longest_sequel(radio) : 0, now, &draft);
    else
        compose_knock(radio, now, &draft.first);
    if (draft.first.size == 0)
        return false;
    unsigned flags = turns_take(turns, slots_for(radio, &draft.sequel), now);
    close_frame(radio, &draft.first, flags, now, &radio->frame);
    if (draft.sequel.size > 0) {
        radio->sequel_at = greatest(now + turns_slot(turns), radio->clear_at);
        close_frame(radio, &draft.sequel, FRAME_SEQUEL, radio->sequel_at, &radio->sequel);
    }
    return true;
}

static struct radio_update send_frame(struct radio *radio, struct closed_frame *frame, int64_t now)
{
    struct radio_update update = {frame->bytes, frame->size, .deadline = now + 1};
    frame->size = 0;
    radio->frames_sent++;
    radio->membership->self.has_sent = true;
    return update;
}

/* It goes even if the duty is overdrawn by one frame, since it is the last. */
static struct radio_update say_farewell(struct radio *radio, int64_t now)
{
    const struct radio_settings *settings = &radio->settings;
    radio->leave_at = least(radio->leave_at, now + FAREWELL_WAIT);
    int64_t credit = radio_duty_time(settings, radio_air_time(settings, RADIO_MIN_FRAME_SIZE));
    int64_t from = greatest(radio->clear_at, radio->free_at - credit);
    if (!radio->is_connected || radio->stations.count == 0 || from > radio->leave_at)
        return (struct radio_update){.deadline = NEVER, .departed = true};
    int64_t due_at = greatest(least(turns_next_open(&radio->turns, now), radio->leave_at), from);
    if (now < due_at)
        return (struct radio_update){.deadline = due_at};
    struct frame_writer writer;
    compose_knock(radio, now, &writer);
    close_frame(radio, &writer, FRAME_KNOCK, now, &radio->frame);
    radio->is_connected = false;
    return send_frame(radio, &radio->frame, now);
}

static bool is_shut_out(const struct radio *radio)
{
    return !radio->turns.is_seated && radio->stations.count == RADIO_MAX_VEHICLES;
}

struct radio_update radio_step(struct radio *radio, int64_t now)
{
    struct turns *turns = &radio->turns;
    if (radio->membership->self.leaving)
        return say_farewell(radio, now);
    if (now >= radio->watch.review_at)
        watch_review(&radio->watch, now);
    if (turns->is_seated && radio->stations.count == 0)
        turns_restart(turns, now);

    int64_t due_at = radio->sequel_at;
    if (!radio->is_connected || now > due_at + turns_slot(turns) / 2)
        radio->sequel.size = 0;
    if (radio->sequel.size > 0 && now >= due_at)
        return send_frame(radio, &radio->sequel, now);
    if (!radio->is_connected || is_shut_out(radio)) {
        turns->used_at = now;
        due_at = NEVER;
    } else if (radio->sequel.size == 0) {
        if (now >= turns_next(turns, now) && use_slot(radio, now))
            return send_frame(radio, &radio->frame, now);
        due_at = turns_next(turns, now);
    }
    return (struct radio_update){.deadline = least(due_at, radio->watch.review_at)};
}

struct radio_status radio_status(const struct radio *radio, int64_t now)
{
    int64_t measured = greatest(now, radio->free_at) - radio->measured_from;
    return (struct radio_status){
        .frames_sent = radio->frames_sent,
        .frames_received = radio->frames_received,
        .frames_rejected = radio->frames_rejected,
        .air_share = (double)radio->air_time / (double)measured,
        .beat = watch_formed_beat(&radio->watch),
        .is_unheard = !radio->turns.is_seated && radio->turns.level >= PATIENT_LEVEL,
        .is_shut_out = is_shut_out(radio),
        .is_rejecting = now - radio->rejected_at < 2 * radio->watch.timeout,
    };
}

struct gossip_link radio_link(const struct radio *radio, const struct gossip_peer *peer)
{
    uint32_t id = ((const struct swarm_member *)peer)->radio.station;
    size_t index = stations_below(&radio->stations, id);
    const struct radio_station *station = radio->stations.list + index;
    return (struct gossip_link){
        .is_direct = index < radio->stations.count && station->id == id && station->counter != 0 &&
                     !station->is_hidden,
        .delay = radio->stations.delay,
        .packet_size = radio->settings.frame_size,
    };
}
