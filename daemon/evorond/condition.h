/*
 * The own vehicle's charge and service. A set charge outranks the autopilot's while it lasts. The
 * vehicle is out if someone said so, which the disk remembers, and otherwise low or in by its
 * charge.
 */
#ifndef EVORON_DAEMON_EVOROND_CONDITION_H
#define EVORON_DAEMON_EVOROND_CONDITION_H

#include "daemon/evorond/control/workers.h"
#include "daemon/evorond/membership/gossiper.h"
#include "daemon/evorond/sources/sources.h"
#include "daemon/evorond/state/disk.h"

struct condition {
    struct gossiper *gossiper;
    const struct sources *sources;
    struct workers *workers;
    struct disk *disk;

    double set_charge; /* percent */
    int64_t set_until;
    bool is_out, is_low;
    bool was_service_set; /* in this run, which outranks the disk */
    bool is_service_unsaved;
    struct disk_write write;

    double way_home;     /* in percent, when there last was one */
    bool lacks_way_home; /* at present */
    struct task task;    /* prices it */
    double needed;       /* the task's result */
    uint64_t priced_revision;
    int64_t rest_until;
};

void condition_init(struct condition *condition, struct gossiper *gossiper,
                    const struct sources *sources, struct workers *workers, struct disk *disk);

/* Before the disk is closed. Accepts a zeroed struct. */
void condition_close(struct condition *condition);

/* Call at every tick, and after the setup has changed. */
void condition_update(struct condition *condition);

/* A `lifetime` is in seconds, and 0 is for ever. Update after either. */
void condition_set_charge(struct condition *condition, double percent, int64_t now,
                          double lifetime);
void condition_set_service(struct condition *condition, enum service service);

/* Whether the disk is still writing the service. */
bool condition_is_saving(const struct condition *condition);

/* Call whenever the disk has been opened. */
void condition_merge(struct condition *condition, const struct records *found);

void condition_list_warnings(const struct condition *condition, const struct reporter *reporter);

#endif
