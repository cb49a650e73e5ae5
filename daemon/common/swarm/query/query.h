/*
 * The read-only methods, which evorond and `evoronctl --fleet` share. docs/socket.md lists them,
 * with their arguments and replies.
 */
#ifndef EVORON_DAEMON_COMMON_SWARM_QUERY_QUERY_H
#define EVORON_DAEMON_COMMON_SWARM_QUERY_QUERY_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "daemon/common/swarm/query/request.h"
#include "daemon/common/swarm/view.h"
#include "lib/base/error.h"
#include "proto/tree/writer.h"

/*
 * Whether a daemon may answer on its loop. If not, it answers from view_snapshot(), and the weights
 * are in order of urgency: the vehicle steers by the first two, and mostly people ask for the rest.
 */
enum query_weight {
    QUERY_LIGHT, /* a few milliseconds at most */
    QUERY_OWN_TRIP,
    QUERY_OWN_CELL,
    QUERY_HEAVY,       /* about another vehicle, or a batch of places */
    QUERY_PLANNING,    /* no query has it: the daemon plans its jobs with it */
    QUERY_WHOLE_SWARM, /* this and the next can take minutes on a small computer */
    QUERY_STATION,
    QUERY_WEIGHT_COUNT,
};

/*
 * Writes the reply as one value without a key, so the writer may be empty or inside a list. After a
 * failure the writer holds part of a reply: reset it.
 *
 * `assign` takes `targets`, a list of maps with a place and optionally an `id`. One bad target
 * fails the whole request, with a message that starts with `target "ID": `. The search is kept in
 * the view, so a long file goes through in batches at no extra cost.
 */
bool query_answer(struct view *view, const struct query *query, struct writer *writer,
                  struct error *error);

/* `status` is always light, and so is the refusal of an unknown id. */
enum query_weight query_weigh(const struct view *view, const struct query *query);

/* Whether the method has one of the first two weights, when it is about the own vehicle. */
bool query_may_go_first(const char *method);

/* Whether a client should allow minutes for the method, and not seconds. False if it is unknown. */
bool query_is_long(const char *method);

/*
 * Writes what a `cell` event carries: the own cell, or {id, position: null}. It costs as much as
 * the query `cell` without params, which query_weigh() can judge.
 */
bool query_cell_event(struct view *view, struct writer *writer, struct error *error);

/* Writes `position` and `age`, as `lost` has them, into the map that is open. */
void query_write_last_place(struct view *view, const struct lost_vehicle *vehicle, double now,
                            struct writer *writer);

/*
 * Writes the own vehicle's trip to the first stop of its tour, as `trip` gives one. It hurries as
 * the stop does, and never waits. It is null if there is no route or no position. It takes as long
 * as a `trip`, or twice that in a hurry. For a job in no plan, give a stop only its position.
 */
bool query_write_stop_trip(struct view *view, const struct plan_stop *stop, const char *field,
                           struct writer *writer, struct error *error);

/* The name of each method in turn, and then NULL: for suggestions and tests. */
const char *query_method_name(size_t index);

#endif
