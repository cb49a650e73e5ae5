#include "proto/radio/turns.h"

enum {
    /* A slot is longer than its frame by this, for timers that are late, */
    GUARD_TIME = 20,
    /* and by this part of the frame, for escapes and for radios that are slower than was said. */
    GUARD_DIVISOR = 32,
    /* One slot is open after so many turns. While the swarm forms, one is after each. */
    TURNS_PER_OPEN_SLOT = 8,
    /* A knock is in one of so many pairs of slots. Every second try doubles that, up to 64. */
    FIRST_WINDOW = 8,
    TOP_LEVEL = 6,
    STRAGGLER_LEVEL = 2,
    MOST_UNNAMED_TURNS = 6,
    DOUBT_MEMORY = 4,
};

/* One summary that differs may be from a newcomer, and leaves less than this. */
static const double most_doubt_at_ease = 0.3;

/* With more, and unnamed for long, the others have forgotten it, and it must knock again. */
static const double most_doubt_for_seat = 0.9;

static unsigned window_of(unsigned level)
{
    return (unsigned)FIRST_WINDOW << least(level, TOP_LEVEL) / 2;
}

static void draw_countdown(struct turns *turns, uint64_t window)
{
    turns->countdown = 1 + (unsigned)(hash_draw(&turns->random) % window);
}

static void lower_level(struct turns *turns, unsigned level)
{
    if (level >= turns->level)
        return;
    turns->level = level;
    draw_countdown(turns, window_of(level));
}

void turns_restart(struct turns *turns, int64_t now)
{
    turns->is_seated = false;
    turns->level = 0;
    turns->doubt = 0;
    turns->anchor = (struct turn_anchor){turns->id, now, .is_forming = true};
    turns->forming_until = LONG_AGO;
    turns->used_at = now;
    draw_countdown(turns, FIRST_WINDOW);
}

/* Stations must have the same slot, so a delay that is only the noise of timers does not count. */
static int64_t delay_of(const struct turns *turns)
{
    return greatest(turns->stations->delay - GUARD_TIME / 2, 0);
}

int64_t turns_slot(const struct turns *turns)
{
    int64_t air_time = radio_air_time(turns->settings, RADIO_MIN_FRAME_SIZE);
    return air_time + air_time / GUARD_DIVISOR + GUARD_TIME + delay_of(turns);
}

static int64_t stride_of(const struct turns *turns)
{
    return turns->anchor.is_forming ? 1 : TURNS_PER_OPEN_SLOT;
}

/* The slots before the turn of that rank. An open one follows the first turn of each stride. */
static int64_t slots_before(const struct turns *turns, size_t rank)
{
    return (int64_t)rank + ((int64_t)rank + stride_of(turns) - 1) / stride_of(turns);
}

static int64_t place_of(const struct turns *turns, uint32_t station)
{
    bool is_after_own = turns->is_seated && station > turns->id;
    return slots_before(turns, stations_below(turns->stations, station) + is_after_own);
}

static int64_t slots_in_cycle(const struct turns *turns)
{
    return greatest(slots_before(turns, turns->stations->count + turns->is_seated), 2);
}

/* Where open slots are rare each takes more off a countdown, unless a crowd seems to jam them. */
static int64_t worth_of_open_slot(const struct turns *turns)
{
    if (turns->level == TOP_LEVEL)
        return 1;
    return least(stride_of(turns) + 1, slots_in_cycle(turns)) / 2;
}

static bool is_open(const struct turns *turns, int64_t place)
{
    return place % slots_in_cycle(turns) % (stride_of(turns) + 1) == 1;
}

/* When the cycle began that the anchor is in. */
static int64_t cycle_start(const struct turns *turns)
{
    return turns->anchor.ended_at -
           (place_of(turns, turns->anchor.station) + 1) * turns_slot(turns);
}

int64_t turns_cycle(const struct turns *turns, int64_t now)
{
    int64_t planned = slots_in_cycle(turns) * turns_slot(turns);
    if (!turns->is_seated)
        return greatest(planned, turns_knock_gap(turns, turns->level));
    return greatest(planned, greatest(turns->last_gap, now - turns->used_at));
}

int64_t turns_formed_cycle(const struct turns *turns, size_t fewest)
{
    int64_t count = greatest((int64_t)turns->stations->count + 1, (int64_t)fewest);
    return (count + (count + TURNS_PER_OPEN_SLOT - 1) / TURNS_PER_OPEN_SLOT) * turns_slot(turns);
}

int64_t turns_knock_gap(const struct turns *turns, unsigned flags)
{
    return 2 * turns_slot(turns) * window_of(flags & FRAME_NUMBER);
}

static struct turn_anchor anchor_of(const struct turns *turns, uint32_t station, unsigned flags,
                                    int64_t began_at)
{
    return (struct turn_anchor){station,
                                began_at + (1 + (flags & FRAME_NUMBER)) * turns_slot(turns),
                                flags & FRAME_FORMING};
}

/*
 * Where some are hidden, two groups could each keep a time of their own. The earlier one wins. But
 * a station that hears everyone is always followed, since it may have waited for sequels.
 */
static void follow(struct turns *turns, struct turn_anchor heard, unsigned flags)
{
    int64_t former_start = cycle_start(turns);
    bool is_comparable = turns->is_seated && heard.is_forming == turns->anchor.is_forming;
    turns->anchor = heard;
    if (!is_comparable || !(flags & FRAME_MISSES_SOME))
        return;
    double cycle = (double)(slots_in_cycle(turns) * turns_slot(turns));
    int64_t behind = (int64_t)remainder((double)(cycle_start(turns) - former_start), cycle);
    turns->anchor.ended_at -= greatest(behind, 0);
}

void turns_note_frame(struct turns *turns, uint32_t station, unsigned flags, bool is_new,
                      int64_t began_at)
{
    bool is_knock = flags & FRAME_KNOCK;
    unsigned level = is_knock ? flags & FRAME_NUMBER : 0;
    /* The longer it had to back off, the more others are still doing so. */
    if (is_knock && is_new)
        turns->forming_until =
            greatest(turns->forming_until, began_at + turns_knock_gap(turns, flags));
    /* It has missed its echoes, perhaps for a station that is hidden from here. */
    turns->may_collide |= is_knock && !is_new;
    if (!is_knock && !(flags & FRAME_SEQUEL)) {
        /* Nobody has got in for a while, so few still try; unless it is a crowd that jams. */
        if (turns->anchor.is_forming && !(flags & FRAME_FORMING) && turns->level < TOP_LEVEL)
            lower_level(turns, STRAGGLER_LEVEL);
        turns->lent += flags & FRAME_NUMBER;
        follow(turns, anchor_of(turns, station, flags, began_at - delay_of(turns)), flags);
    }
    if (!is_new || turns->is_seated)
        return;
    /* It may have backed off only for being alone. A crowd would have made the other do so too. */
    if (turns->stations->count == 1)
        lower_level(turns, level);
    /* It cannot tell which slots are open until it has heard a whole cycle. */
    if (!is_knock)
        turns->countdown = (unsigned)greatest(turns->countdown, worth_of_open_slot(turns) + 1);
}

void turns_note_missed(struct turns *turns)
{
    /* Two that share a slot are parted by the frames of a third, if there is one that both hear. */
    bool is_lone_pair = turns->stations->count == 1 && turns->anchor.station == turns->id;
    /* One frame is missed anyway after it has listened. */
    turns->may_collide |=
        !turns->has_listened && (is_lone_pair || !stations_are_in_reach(turns->stations));
}

void turns_note_echo(struct turns *turns, int64_t now)
{
    turns->unnamed_turns = 0;
    if (turns->is_seated)
        return;
    turns->is_seated = true;
    turns->level = 0;
    turns->used_at = now - slots_in_cycle(turns) * turns_slot(turns) / 2;
    turns->last_gap = 0;
    /* The first to be seated speaks at once, so that the others can keep its time. */
    if (turns->anchor.station == turns->id)
        turns->anchor.ended_at = now + GUARD_TIME - (slots_in_cycle(turns) - 1) * turns_slot(turns);
}

void turns_note_summary(struct turns *turns, bool is_same)
{
    if (turns->is_seated)
        turns->doubt += (!is_same - turns->doubt) / DOUBT_MEMORY;
}

/* The first slot from then on that is open, or else the own. */
static int64_t find_slot(const struct turns *turns, bool wants_open, int64_t from)
{
    int64_t slot = turns_slot(turns);
    int64_t start = cycle_start(turns);
    int64_t own = place_of(turns, turns->id);
    int64_t place = (greatest(from, turns->anchor.ended_at) - start + slot - 1) / slot;
    while (wants_open ? !is_open(turns, place) : place % slots_in_cycle(turns) != own)
        place++;
    return start + place * slot;
}

int64_t turns_next_open(const struct turns *turns, int64_t now)
{
    return find_slot(turns, true, now - turns_slot(turns) / 2);
}

/*
 * A frame that is too late for its slot would be lost, and take the next one with it. Neighbours
 * that are out of step may move the slot about, but neither repeat it nor put it off for ever.
 */
int64_t turns_next(const struct turns *turns, int64_t now)
{
    int64_t slot = turns_slot(turns);
    int64_t cycle = slots_in_cycle(turns) * slot;
    bool wants_open = !turns->is_seated;
    int64_t from = greatest(now - slot / 2, turns->used_at + (wants_open ? slot : cycle) / 2);
    int64_t latest = turns->used_at + 2 * cycle + turns->lent * slot;
    return least(find_slot(turns, wants_open, from), latest);
}

bool turns_enter(struct turns *turns, bool is_free, int64_t now)
{
    int64_t gap = now - turns->used_at;
    turns->used_at = now;
    turns->lent = 0;
    if (!turns->is_seated) {
        if (is_free)
            turns->countdown -= (unsigned)least(worth_of_open_slot(turns), turns->countdown);
        return turns->countdown == 0;
    }
    turns->last_gap = gap;
    if (!is_free)
        return false;
    if (++turns->unnamed_turns > MOST_UNNAMED_TURNS && turns->doubt > most_doubt_for_seat &&
        stations_are_in_reach(turns->stations)) {
        turns->is_seated = false;
        turns->doubt = 0;
        draw_countdown(turns, FIRST_WINDOW);
        return false;
    }
    /* Two that are out of step, or do not know each other, may share a slot and never find out. */
    double chance = (turns->may_collide ? 1 : turns->doubt) / 2;
    turns->may_collide = false;
    turns->has_listened =
        !turns->has_listened && (uint16_t)hash_draw(&turns->random) < chance * UINT16_MAX;
    return !turns->has_listened;
}

bool turns_is_doubtful(const struct turns *turns)
{
    return turns->doubt > most_doubt_at_ease;
}

bool turns_allow_sequel(const struct turns *turns)
{
    return !turns_is_doubtful(turns) && stations_are_in_reach(turns->stations);
}

unsigned turns_take(struct turns *turns, unsigned further_slots, int64_t now)
{
    if (turns->is_seated) {
        unsigned flags = further_slots | (now < turns->forming_until ? FRAME_FORMING : 0);
        turns->anchor = anchor_of(turns, turns->id, flags, now);
        return flags;
    }
    unsigned level = turns->level;
    turns->level += level < TOP_LEVEL;
    draw_countdown(turns, window_of(turns->level));
    return FRAME_KNOCK | level;
}
