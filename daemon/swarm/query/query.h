/*
 * The read-only methods, which evorond and `evoronctl --fleet` share: status, peers, position,
 * flow, neighbours, cell, partition, graph, bounds, owner, trip and assign. docs/socket.md lists
 * their arguments and replies.
 */
#ifndef EVORON_DAEMON_SWARM_QUERY_QUERY_H
#define EVORON_DAEMON_SWARM_QUERY_QUERY_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include <evoron/client.h>

#include "daemon/swarm/view/view.h"
#include "lib/base/error.h"
#include "proto/tree/writer.h"

/* A daemon's share of `status`. The view adds the rest, and the digest. */
struct query_host {
    double timeout; /* of gossip, as in effect */
    /* Each writes into the open container: texts without keys, and integers with keys. */
    void (*write_warnings)(void *context, struct writer *writer);
    void (*write_counters)(void *context, struct writer *writer);
    void *context;
};

struct query {
    const char *method;
    const struct evoron_value *params; /* a map, or NULL */
    double now;                        /* on the clock of the view's times */
    /* Only `status` uses it. With NULL, as for a fleet file, the packet counters are 0. */
    const struct query_host *host;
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

/*
 * Whether answering may take more than a few milliseconds. If so, a daemon answers on another
 * thread, from view_snapshot(). Never true for `status`.
 */
bool query_is_heavy(const struct view *view, const struct query *query);

/*
 * Writes what a `cell` event carries: the own cell, or {id, position: null}. It costs as much as
 * the query `cell` without params, which query_is_heavy() can judge.
 */
bool query_cell_event(struct view *view, struct writer *writer, struct error *error);

/* The name of each method in turn, and then NULL: for suggestions and tests. */
const char *query_method_name(size_t index);

#endif
