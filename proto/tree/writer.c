#include "proto/tree/writer.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

#include <msgpack.h>

#include "lib/base/array.h"

enum {
    FIRST_CAPACITY = 512,
    LONGEST_HEADER = 5,
};

static bool reserve(struct writer *writer, size_t extra)
{
    if (!writer->failed && extra > writer->capacity - writer->size) {
        size_t more = extra > FIRST_CAPACITY ? extra : FIRST_CAPACITY;
        writer->data = array_grow(writer->data, writer->size, &writer->capacity, more, 1);
        writer->failed = extra > writer->capacity - writer->size;
    }
    return !writer->failed;
}

static int append(void *context, const char *data, size_t size)
{
    struct writer *writer = context;
    if (!reserve(writer, size))
        return -1;
    if (size > 0)
        memcpy(writer->data + writer->size, data, size);
    writer->size += size;
    return 0;
}

static void pack_text(msgpack_packer *packer, const char *text)
{
    size_t size = strlen(text);
    msgpack_pack_str(packer, size);
    msgpack_pack_str_body(packer, text, size);
}

/* Counts a value in its container and writes its key. Returns the packer for the value itself. */
static msgpack_packer begin_value(struct writer *writer, const char *key)
{
    msgpack_packer packer = {.data = writer, .callback = append};
    if (writer->depth > 0) {
        struct writer_container *container = &writer->open[writer->depth - 1];
        assert(container->is_map == (key != NULL));
        container->count++;
    }
    if (key)
        pack_text(&packer, key);
    return packer;
}

/* Leaves one byte for the header, which is all that a container of under 16 needs. */
static void begin_container(struct writer *writer, const char *key, bool is_map)
{
    assert(writer->depth < WRITER_MAX_DEPTH);
    begin_value(writer, key);
    writer->open[writer->depth++] =
        (struct writer_container){.start = writer->size, .is_map = is_map};
    append(writer, "", 1);
}

void writer_begin_map(struct writer *writer, const char *key)
{
    begin_container(writer, key, true);
}

void writer_begin_list(struct writer *writer, const char *key)
{
    begin_container(writer, key, false);
}

void writer_end(struct writer *writer)
{
    assert(writer->depth > 0);
    const struct writer_container *container = &writer->open[--writer->depth];
    if (!reserve(writer, LONGEST_HEADER))
        return;

    /* The header is packed after the contents, then moved to their front. */
    size_t end = writer->size;
    msgpack_packer packer = {.data = writer, .callback = append};
    if (container->is_map)
        msgpack_pack_map(&packer, container->count);
    else
        msgpack_pack_array(&packer, container->count);
    char header[LONGEST_HEADER];
    size_t header_size = writer->size - end;
    memcpy(header, writer->data + end, header_size);

    char *start = writer->data + container->start;
    if (header_size > 1)
        memmove(start + header_size, start + 1, end - container->start - 1);
    memcpy(start, header, header_size);
    writer->size--;
}

void writer_null(struct writer *writer, const char *key)
{
    msgpack_packer packer = begin_value(writer, key);
    msgpack_pack_nil(&packer);
}

void writer_bool(struct writer *writer, const char *key, bool value)
{
    msgpack_packer packer = begin_value(writer, key);
    if (value)
        msgpack_pack_true(&packer);
    else
        msgpack_pack_false(&packer);
}

void writer_integer(struct writer *writer, const char *key, int64_t value)
{
    msgpack_packer packer = begin_value(writer, key);
    msgpack_pack_int64(&packer, value);
}

void writer_number(struct writer *writer, const char *key, double value)
{
    msgpack_packer packer = begin_value(writer, key);
    msgpack_pack_double(&packer, value);
}

void writer_text(struct writer *writer, const char *key, const char *text)
{
    msgpack_packer packer = begin_value(writer, key);
    if (text)
        pack_text(&packer, text);
    else
        msgpack_pack_nil(&packer);
}

void writer_snapshot(struct writer *writer, const char *key, const struct writer *source)
{
    assert(source->depth == 1);
    const struct writer_container *container = &source->open[0];
    begin_container(writer, key, container->is_map);
    if (source->failed)
        writer->failed = true;
    else
        append(writer, source->data + container->start + 1, source->size - container->start - 1);
    writer->open[writer->depth - 1].count = container->count;
    writer_end(writer);
}

bool writer_check(const struct writer *writer, struct error *error)
{
    return !writer->failed || error_no_memory(error);
}

void writer_reset(struct writer *writer)
{
    writer->size = 0;
    writer->depth = 0;
    writer->failed = false;
}

void writer_free(struct writer *writer)
{
    free(writer->data);
    *writer = (struct writer){0};
}
