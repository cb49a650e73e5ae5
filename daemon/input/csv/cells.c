#include "daemon/input/csv/cells.h"

#include <stdlib.h>

#include "daemon/input/text/text.h"
#include "daemon/values/words.h"

static int is_space(unsigned char byte)
{
    return byte == ' ';
}

void record_init(struct csv_record *record)
{
    *record = (struct csv_record){0};
    csv_init(&record->parser, 0);
    csv_set_space_func(&record->parser, is_space);
    csv_set_blk_size(&record->parser, 1 << 16);
}

void record_free(struct csv_record *record)
{
    csv_free(&record->parser);
    free(record->bytes.items);
    free(record->starts.items);
}

void record_begin(struct csv_record *record, char separator)
{
    csv_fini(&record->parser, NULL, NULL, NULL);
    csv_set_opts(&record->parser, CSV_APPEND_NULL | CSV_REPALL_NL);
    csv_set_delim(&record->parser, (unsigned char)separator);
    record->bytes.count = record->starts.count = record->length = 0;
    record->complete = false;
}

static void on_cell(void *cell, size_t length, void *context)
{
    struct csv_record *record = context;
    struct error error;
    size_t start = record->bytes.count + (size_t)(words_trim(cell) - (char *)cell);
    if (!list_append(&record->bytes, cell, length + 1, 1, &error) ||
        !list_append(&record->starts, &start, 1, sizeof start, &error))
        record->out_of_memory = true;
}

static void on_end(int terminator, void *context)
{
    (void)terminator;
    ((struct csv_record *)context)->complete = true;
}

bool record_feed(struct csv_record *record, const char *line, size_t length, struct error *error)
{
    /*
     * One line may use quotes loosely, as in 74°03'00"W. Past its end a stray quote would swallow
     * rows unseen, so from there on the rules hold strictly.
     */
    if (record->length > 0)
        csv_set_opts(&record->parser, CSV_APPEND_NULL | CSV_REPALL_NL | CSV_STRICT);
    if (record->length + length > TEXT_LINE_MAX)
        return error_set(error, ERROR_TOO_LARGE,
                         "a quote that opens here is not closed within the limit of 1 MiB");
    record->length += length + 1;

    bool parsed = csv_parse(&record->parser, line, length, on_cell, on_end, record) == length &&
                  csv_parse(&record->parser, "\n", 1, on_cell, on_end, record) == 1;
    if (!parsed && csv_error(&record->parser) == CSV_EPARSE)
        return error_set(error, ERROR_BAD_FILE, "a quote that opens here is not closed");
    return (parsed && !record->out_of_memory) || error_no_memory(error);
}

size_t record_width(const struct csv_record *record)
{
    return record->starts.count;
}

const char *record_cell(const struct csv_record *record, size_t index)
{
    if (index >= record->starts.count)
        return "";
    return (const char *)record->bytes.items + ((const size_t *)record->starts.items)[index];
}

bool record_is_empty_from(const struct csv_record *record, size_t index)
{
    for (; index < record->starts.count; index++)
        if (*record_cell(record, index))
            return false;
    return true;
}
