/* One member in the sharing of jobs: what all of its parts work with, and how they speak. */
#ifndef EVORON_DAEMON_EVOROND_JOBS_NODE_H
#define EVORON_DAEMON_EVOROND_JOBS_NODE_H

#include "daemon/evorond/jobs/job_table.h"
#include "daemon/evorond/state/saver.h"

/* Times are milliseconds. */
struct job_node {
    struct job_table table;
    struct saver *saver;
    int64_t patience; /* 0 is for ever */
    int64_t started_at, now;
    int64_t joined_at; /* when the last member came, or this one started */
    int64_t beat;      /* about how long news takes to go round */
    int64_t silence;   /* a live member that has not answered for so long is taken to be deaf */
    /* It has just started, and what it knows from before may be overtaken. It then acts on none. */
    bool is_wary;
};

/* The most members of whom each says that it follows a leader. More would swamp the store. */
enum { NODE_FOLLOWERS_MAX = 64 };

static inline const char *node_id(const struct job_node *node)
{
    return node->table.bridge->own.id;
}

static inline bool node_is_own(const struct job_node *node, const char *vehicle)
{
    return vehicle && strcmp(vehicle, node_id(node)) == 0;
}

static inline bool node_is_leading(const struct job_node *node)
{
    return node->table.lead && node->table.lead->author == node->saver->notice_author;
}

static inline bool node_is_crowded(const struct job_node *node)
{
    return gossip_status(node->saver->gossip).alive > NODE_FOLLOWERS_MAX;
}

static inline struct job_entry node_begin_entry(enum job_entry_kind kind, const char *vehicle)
{
    struct job_entry entry = {.kind = kind};
    memcpy(entry.name, vehicle, strlen(vehicle));
    return entry;
}

/* The table stays as it was until its next update. What finds no room is tried again later. */
static inline void node_tell(const struct job_node *node, const struct job_entry *entry)
{
    struct job_entry_bytes bytes;
    job_entry_write(&bytes, entry);
    (void)saver_tell(node->saver, bytes.data, bytes.size, node->now);
}

static inline void node_forget(const struct job_node *node, const struct job_entry *entry)
{
    gossip_forget_entries(node->saver->gossip,
                          (struct store_gap){entry->author, entry->number, entry->number});
}

#endif
