/*
 * Writes a tree as MessagePack, without knowing its sizes in advance:
 *
 *     writer_begin_map(writer, NULL);
 *     writer_text(writer, "id", "auv-1");
 *     writer_begin_list(writer, "roots");
 *     writer_text(writer, NULL, "auv-2");
 *     writer_end(writer);
 *     writer_end(writer);
 *
 * A value in a map has a key; anywhere else the key is NULL. A failed allocation sticks, and later
 * calls do nothing, so check once at the end with writer_check().
 */
#ifndef EVORON_PROTO_TREE_WRITER_H
#define EVORON_PROTO_TREE_WRITER_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "lib/base/error.h"

enum { WRITER_MAX_DEPTH = 16 };

struct writer_container {
    size_t start;
    uint32_t count;
    bool is_map;
};

/* Starts as {0}. Others may read `data` and `size`. */
struct writer {
    char *data;
    size_t size;
    size_t capacity;
    bool failed;
    unsigned depth;
    struct writer_container open[WRITER_MAX_DEPTH];
};

/* Both leave an empty writer. A reset keeps the memory for the next use. */
void writer_free(struct writer *writer);
void writer_reset(struct writer *writer);

bool writer_check(const struct writer *writer, struct error *error);

void writer_begin_map(struct writer *writer, const char *key);
void writer_begin_list(struct writer *writer, const char *key);
void writer_end(struct writer *writer);

void writer_null(struct writer *writer, const char *key);
void writer_bool(struct writer *writer, const char *key, bool value);
void writer_integer(struct writer *writer, const char *key, int64_t value);
void writer_number(struct writer *writer, const char *key, double value);
/* NULL is written as null. */
void writer_text(struct writer *writer, const char *key, const char *text);
/* Copies the one container that `source` has open, as if it ended now. */
void writer_snapshot(struct writer *writer, const char *key, const struct writer *source);

#endif
