/*
 * A list of numbers for each index of a large range, most of them empty. An empty list takes two
 * bits, and any list is found in constant time, by counting the bits before its own.
 */
#ifndef EVORON_LIB_MARCHING_TOOLS_LISTS_H
#define EVORON_LIB_MARCHING_TOOLS_LISTS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

struct lists_entry {
    uint32_t index, value;
};

/* Starts as {0}. A failed allocation sticks. */
struct lists_draft {
    struct lists_entry *items;
    size_t count, capacity;
    bool failed;
};

/* For 32 indices: which have a list, and how many lists come before them. */
struct lists_word {
    uint32_t present, before;
};

struct lists {
    struct lists_word *words;
    uint32_t *starts, *values;
};

struct lists_range {
    const uint32_t *values;
    size_t count;
};

void lists_add(struct lists_draft *draft, uint32_t index, uint32_t value);

/* Frees the draft, whose indices are below `span`. Each list keeps the order of its additions. */
bool lists_build(struct lists *lists, struct lists_draft *draft, size_t span);
void lists_free(struct lists *lists);

static inline bool lists_has(const struct lists *lists, uint32_t index)
{
    return lists->words[index / 32].present >> index % 32 & 1;
}

/* Written out because the builtin is a call on processors that may lack the instruction. */
static inline uint32_t count_bits(uint32_t bits)
{
    bits -= bits >> 1 & 0x55555555;
    bits = (bits & 0x33333333) + (bits >> 2 & 0x33333333);
    return ((bits + (bits >> 4)) & 0x0f0f0f0f) * 0x01010101 >> 24;
}

static inline uint32_t lists_rank(const struct lists *lists, uint32_t index)
{
    struct lists_word word = lists->words[index / 32];
    return word.before + count_bits(word.present & ((UINT32_C(1) << index % 32) - 1));
}

static inline struct lists_range lists_at(const struct lists *lists, uint32_t index)
{
    if (!lists_has(lists, index))
        return (struct lists_range){lists->values, 0};
    const uint32_t *start = &lists->starts[lists_rank(lists, index)];
    return (struct lists_range){lists->values + start[0], start[1] - start[0]};
}

#endif
