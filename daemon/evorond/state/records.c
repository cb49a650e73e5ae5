#include "daemon/evorond/state/records.h"

#include "lib/base/array.h"

/* The three parts share one block, which starts with the kind. */
void records_add(struct records *records, struct record record)
{
    char *kind = malloc(strlen(record.kind) + 1 + strlen(record.key) + 1 + record.size);
    if (!kind || !ARRAY_RESERVE(records, 1)) {
        free(kind);
        records->failed = true;
        return;
    }
    char *key = stpcpy(kind, record.kind) + 1;
    char *value = stpcpy(key, record.key) + 1;
    record.kind = kind;
    record.key = key;
    if (record.value)
        record.value = memcpy(value, record.value, record.size);
    records->items[records->count++] = record;
}

void records_free(struct records *records)
{
    for (size_t i = 0; i < records->count; i++)
        free((void *)records->items[i].kind);
    free(records->items);
    *records = (struct records){0};
}
