/* The configuration together with everything that it names, loaded and checked as one. */
#ifndef EVORON_DAEMON_EVOROND_SERVICE_SETUP_H
#define EVORON_DAEMON_EVOROND_SERVICE_SETUP_H

#include <stdatomic.h>

#include "daemon/common/input/config/config.h"
#include "daemon/common/swarm/view.h"
#include "proto/gossip/gossip.h"

enum { SETUP_MAX_WARNINGS = 8 };

/* May be moved by assignment. */
struct setup {
    struct config config;
    struct plane plane;
    struct evoron_position position; /* if the configuration has one */
    struct gossip_keyring keyring;
    struct view_settings settings; /* with the configuration's own flow, and no date */

    double memory; /* the bytes that the daemon may have at most */

    char *warnings[SETUP_MAX_WARNINGS]; /* about the files */
    size_t warning_count;
    char awaiting_restart[96]; /* keys whose new value is not in force, as "id, listen" */
};

/*
 * `id` may be NULL, and so may `cancel`, which another thread sets to give up. Any thread may call
 * this. After a failure there is nothing to free.
 */
bool setup_load(struct setup *setup, const char *path, const char *id, const atomic_bool *cancel,
                struct error *error);

void setup_free(struct setup *setup);

struct gossip_settings setup_gossip_settings(const struct setup *setup);

void setup_list_warnings(const struct setup *setup, const struct reporter *reporter);

#endif
