/*
 * What the live map shows, as a few sheets of JSON. The survey posts them and every page reads
 * them, so the daemon is asked no more for many pages than for one.
 */
#ifndef EVORON_DAEMON_HELPERS_WEB_FEED_CACHE_H
#define EVORON_DAEMON_HELPERS_WEB_FEED_CACHE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>

#include "daemon/helpers/web/feed/threads.h"

enum sheet_kind {
    SHEET_SWARM,
    SHEET_WATER,
    SHEET_CELLS,
    SHEET_ARROWS,
    SHEET_STATIONS,
    SHEET_KINDS,
};

/* A hash of what a sheet was worked out from. The sheet holds until that changes. */
typedef uint64_t sheet_basis;
#define NO_BASIS ((sheet_basis)0)

struct sheet {
    char *json;       /* NULL until it is posted */
    uint64_t edition; /* a hash of that */
    sheet_basis basis;
    double posted_at;
};

struct board {
    struct monitor monitor;
    bool is_timeless; /* as a fleet file is */
    double read_at;
    struct sheet sheets[SHEET_KINDS];
};

void board_init(struct board *board, bool is_timeless);

/* Returns once a page has read the board lately. */
void board_await_reader(struct board *board);

sheet_basis board_basis(struct board *board, enum sheet_kind kind);

/* Takes over `json`. NULL posts nothing. */
void board_post(struct board *board, enum sheet_kind kind, char *json, sheet_basis basis);

const char *board_sheet_name(enum sheet_kind kind);

/*
 * Prints a JSON object with {edition, age, is_current, body} for each sheet that is posted. The
 * body is left out if the reader holds that edition. An entry of `held` may be NULL.
 */
void board_read(struct board *board, const char *const held[SHEET_KINDS], FILE *out);

/* Adds bytes to a hash, which starts as NO_BASIS. */
uint64_t board_hash(uint64_t hash, const void *bytes, size_t size);

#endif
