/*
 * The bridge between gossip and the view. The own position goes into the view and out through
 * gossip. What gossip hears goes into the view, and the view tells gossip whose cells depend on
 * this vehicle. It does no I/O and reads no clock, so the simulator runs it just as the daemon
 * does. Times are milliseconds, as gossip has them.
 */
#ifndef EVORON_DAEMON_EVOROND_MEMBERSHIP_BRIDGE_H
#define EVORON_DAEMON_EVOROND_MEMBERSHIP_BRIDGE_H

#include "daemon/common/swarm/scene/lost.h"
#include "daemon/common/swarm/view.h"
#include "proto/radio/radio.h"

enum bridge_news_kind {
    BRIDGE_JOINED,
    BRIDGE_LEFT,
    BRIDGE_FAILED,
    BRIDGE_EXPIRED,     /* the hold of a failed peer has ended */
    BRIDGE_NEW_SERVICE, /* see view_service() */
    BRIDGE_NEW_FLOW,
    BRIDGE_NEW_CURRENT, /* the flow in force has changed, by the date or by new currents */
    BRIDGE_TROUBLE,     /* the view could not take a change */
};

struct bridge_news {
    enum bridge_news_kind kind;
    const char *id;            /* of the vehicle concerned, or NULL */
    const struct error *error; /* for trouble */
};

/* No function may step the bridge. */
struct bridge_host {
    /* Sends the update's datagrams. Its changes reach the view afterwards, so as not to delay. */
    void (*send)(void *context, const struct gossip_update *update);
    /* Sends a frame by radio. Without a radio it may be NULL. */
    void (*transmit)(void *context, const uint8_t *frame, size_t size);
    /* The view and the list of the lost already hold what the news tells. */
    void (*notify)(void *context, const struct bridge_news *news);
    void *context;
};

struct bridge_settings {
    struct gossip_settings gossip;
    struct view_settings view; /* with the configuration's flow; the caller keeps it valid */
};

struct bridge_options {
    const char *id, *swarm;
    const struct plane *plane;
    struct bridge_settings settings;
    struct description description;     /* the own, which may be empty */
    const struct radio_settings *radio; /* or NULL */
    uint8_t entropy[GOSSIP_ENTROPY_SIZE + RADIO_ENTROPY_SIZE];
    struct bridge_host host;
};

struct bridge_position {
    const char *source;
    struct evoron_position position;
    int64_t taken_at;
};

/* The host may tell `gossip` and `radio` what happened, and then step. It only reads `view`. */
struct bridge {
    struct gossip *gossip;
    struct radio *radio; /* or NULL */
    struct view *view;
    struct lost_list lost;
    uint64_t members_revision; /* counts those who join, leave, fail or expire */
    bool flow_refused;         /* the swarm's flow is too fast for this vehicle's metric */

    struct bridge_host host;
    struct view_settings configured;
    double system_date, fix_date;
    struct view_vehicle own;
    struct description description; /* the own */
    struct lost_list unplaced;      /* members whose position has expired, at their last */
    uint64_t dependants_revision;   /* the view's, when gossip was last given them */
    bool view_behind;               /* it could not take a change */
};

#define BRIDGE_DEPARTED INT64_MIN

/* Nothing is sent before the first step. After a failure there is nothing to close. */
bool bridge_open(struct bridge *bridge, const struct bridge_options *options, int64_t now,
                 struct error *error);

/* Accepts a zeroed struct, and leaves one. */
void bridge_close(struct bridge *bridge);

/* Step after each of the next six. The caller keeps the settings valid. */
void bridge_configure_view(struct bridge *bridge, const struct view_settings *settings);

/* The description may be empty, as an observer's is. */
void bridge_describe(struct bridge *bridge, const struct description *description, bool is_observer,
                     int64_t now);

/* The charge is in percent, or NAN. Returns whether either is new. */
bool bridge_set_condition(struct bridge *bridge, enum service service, double charge, int64_t now);

/* NULL is no position. */
void bridge_set_position(struct bridge *bridge, const struct bridge_position *position,
                         int64_t now);

/* As view_settings_choose_date() takes them. Returns whether they begin a new minute. */
bool bridge_set_dates(struct bridge *bridge, double system, double fix);

/* Gives the view again whatever it could not take, and returns whether there was any. */
bool bridge_catch_up(struct bridge *bridge, int64_t now);

/* Lists again those of an earlier run's lost that have not returned. Newer news of them stays. */
void bridge_recall_lost(struct bridge *bridge, const struct lost_list *earlier);

/* Whether the view has learnt of them on another thread since the last step. */
bool bridge_has_new_dependants(const struct bridge *bridge);

/* Acts on what has happened. Returns when to step again, or BRIDGE_DEPARTED after the farewell. */
int64_t bridge_step(struct bridge *bridge, int64_t now);

#endif
