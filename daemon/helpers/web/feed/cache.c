#include "daemon/helpers/web/feed/cache.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

/* Seconds without a reader after which the survey stops. A page reads several times a second. */
static const double LINGER = 3;

/* This clock runs on while the computer is suspended, as the age of a sheet must. */
static double now(void)
{
    struct timespec time;
    clock_gettime(CLOCK_BOOTTIME, &time);
    return (double)time.tv_sec + (double)time.tv_nsec / 1e9;
}

void board_init(struct board *board, bool is_timeless)
{
    *board = (struct board){.is_timeless = is_timeless, .read_at = -INFINITY};
    monitor_init(&board->monitor);
}

static bool is_deserted(const struct board *board)
{
    return now() - board->read_at > LINGER;
}

void board_await_reader(struct board *board)
{
    monitor_enter(&board->monitor);
    while (is_deserted(board))
        monitor_wait(&board->monitor, INFINITY);
    monitor_leave(&board->monitor);
}

sheet_basis board_basis(struct board *board, enum sheet_kind kind)
{
    monitor_enter(&board->monitor);
    sheet_basis basis = board->sheets[kind].basis;
    monitor_leave(&board->monitor);
    return basis;
}

/* FNV-1a, shifted so that it starts from 0. */
uint64_t board_hash(uint64_t hash, const void *bytes, size_t size)
{
    static const uint64_t START = 0xcbf29ce484222325, PRIME = 0x100000001b3;
    hash ^= START;
    for (size_t i = 0; i < size; i++)
        hash = (hash ^ ((const unsigned char *)bytes)[i]) * PRIME;
    return hash ^ START;
}

void board_post(struct board *board, enum sheet_kind kind, char *json, sheet_basis basis)
{
    if (!json)
        return;
    uint64_t edition = board_hash(NO_BASIS, json, strlen(json));
    monitor_enter(&board->monitor);
    free(board->sheets[kind].json);
    board->sheets[kind] = (struct sheet){json, edition, basis, now()};
    monitor_leave(&board->monitor);
}

const char *board_sheet_name(enum sheet_kind kind)
{
    static const char *const NAMES[SHEET_KINDS] = {
        [SHEET_SWARM] = "swarm",   [SHEET_WATER] = "water",       [SHEET_CELLS] = "cells",
        [SHEET_ARROWS] = "arrows", [SHEET_STATIONS] = "stations",
    };
    return NAMES[kind];
}

/* Nobody has kept the sheets up to date, so they must not be shown. */
static void reopen(struct board *board)
{
    for (size_t kind = 0; kind < SHEET_KINDS && !board->is_timeless; kind++) {
        free(board->sheets[kind].json);
        board->sheets[kind] = (struct sheet){0};
    }
    monitor_announce(&board->monitor);
}

static void print_sheet(const struct board *board, enum sheet_kind kind, const char *held,
                        FILE *out)
{
    const struct sheet *sheet = &board->sheets[kind];
    bool is_current = sheet->basis == board->sheets[SHEET_SWARM].basis;
    char edition[2 * sizeof sheet->edition + 1];
    snprintf(edition, sizeof edition, "%" PRIx64, sheet->edition);
    fprintf(out, "\"%s\":{\"edition\":\"%s\",\"age\":%.3f,\"is_current\":%s",
            board_sheet_name(kind), edition, board->is_timeless ? 0 : now() - sheet->posted_at,
            is_current ? "true" : "false");
    if (!held || strcmp(held, edition) != 0)
        fprintf(out, ",\"body\":%s", sheet->json);
    putc('}', out);
}

void board_read(struct board *board, const char *const held[SHEET_KINDS], FILE *out)
{
    monitor_enter(&board->monitor);
    if (is_deserted(board))
        reopen(board);
    board->read_at = now();

    const char *separator = "";
    putc('{', out);
    for (enum sheet_kind kind = 0; kind < SHEET_KINDS; kind++) {
        if (!board->sheets[kind].json)
            continue;
        fputs(separator, out);
        print_sheet(board, kind, held[kind], out);
        separator = ",";
    }
    putc('}', out);
    monitor_leave(&board->monitor);
}
