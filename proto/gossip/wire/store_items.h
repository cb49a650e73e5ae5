/* What travels for the store. An entry is named by its author and its number, which is from 1. */
#ifndef EVORON_PROTO_GOSSIP_WIRE_STORE_ITEMS_H
#define EVORON_PROTO_GOSSIP_WIRE_STORE_ITEMS_H

#include <stddef.h>
#include <stdint.h>

enum {
    STORE_MAX_ENTRY_SIZE = 8192,
    STORE_PULL_MAX_LINES = 16,
    STORE_LINE_SIZE = 16,
    STORE_PULL_MAX_FIXED_SIZE = 26,
    STORE_HINT_SHIFT = 48,
};

#define STORE_MAX_AGE ((INT64_C(1) << 48) - 1)

struct store_summary {
    uint32_t digest;
    uint16_t hint; /* The leading bits of the author that changed last. */
};

/* How far the sender of a pull has come with one author. */
struct store_line {
    uint64_t author;
    uint32_t known;
    uint16_t filled; /* The bytes that it has of the next entry. */
    uint16_t print;  /* Of the numbers that it holds. */
};

/* What the sender has of the authors from `first` to `last`, which may wrap. */
struct store_pull {
    uint16_t salt;
    uint64_t first, last;
    size_t count;
    struct store_line lines[STORE_PULL_MAX_LINES];
};

/* `length` bytes from `offset` on, of an entry of `size` bytes. */
struct store_piece {
    uint64_t author;
    uint32_t number;
    int64_t age;
    uint16_t size, offset, length;
    const uint8_t *bytes;
};

/* The author's entries from `first` to `last` are forgotten. */
struct store_gap {
    uint64_t author;
    uint32_t first, last;
};

#endif
