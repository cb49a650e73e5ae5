/* What the disk holds: records, each a few bytes that their owner understands, and a time. */
#ifndef EVORON_DAEMON_EVOROND_STATE_RECORDS_H
#define EVORON_DAEMON_EVOROND_STATE_RECORDS_H

#include <stdbool.h>
#include <stddef.h>

struct record {
    const char *kind; /* names its owner, such as "lost" */
    const char *key;  /* unique within the kind */
    double time; /* seconds on the daemon's clock, which the disk keeps true across a restart */
    const void *value; /* in a write, NULL removes the record */
    size_t size;
};

/* Starts as {0}. A failed allocation sticks, so that a write with a gap in it is refused. */
struct records {
    struct record *items;
    size_t count, capacity;
    bool failed;
    bool has_guessed_times; /* the computer has booted since, so they rest on the date */
};

/* Copies all that the record points to. */
void records_add(struct records *records, struct record record);

/* Leaves none. */
void records_free(struct records *records);

#endif
