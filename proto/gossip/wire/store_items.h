/* What travels for the store. An entry is named by its author and its number, which is from 1. */
#ifndef EVORON_PROTO_GOSSIP_WIRE_STORE_ITEMS_H
#define EVORON_PROTO_GOSSIP_WIRE_STORE_ITEMS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum {
    STORE_MAX_ENTRY_SIZE = 8192,
    STORE_PULL_MAX_LINES = 16,
    STORE_PULL_MAX_RANGES = 16,
    STORE_LINE_SIZE = 16,
    STORE_RANGE_SIZE = 8,
    STORE_PULL_MAX_FIXED_SIZE = 19,
    STORE_DIGESTS_MAX_FIXED_SIZE = 17,
    STORE_HINT_SHIFT = 48,
};

#define STORE_MAX_AGE ((INT64_C(1) << 48) - 1)

/*
 * A *range* is the authors that begin with certain bits, and is written as a 1 and then those bits.
 * So the halves of range r are 2r and 2r + 1, and its n equal *parts* are those from nr on.
 */
enum { STORE_ALL_AUTHORS = 1 };

static inline bool store_range_can_split(uint64_t range, size_t parts)
{
    return range > 0 && parts > 1 && (parts & (parts - 1)) == 0 && range <= UINT64_MAX / parts;
}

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

/* What the sender has of the authors in some ranges. */
struct store_pull {
    uint16_t salt;
    uint64_t split; /* A range with too many to list, whose digests it asks for, or 0. */
    size_t range_count, line_count;
    uint64_t ranges[STORE_PULL_MAX_RANGES];
    struct store_line lines[STORE_PULL_MAX_LINES];
};

/* A byte for each of the `count` parts of a range. */
struct store_digests {
    uint16_t salt;
    uint64_t range;
    size_t count;
    const uint8_t *bytes;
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
