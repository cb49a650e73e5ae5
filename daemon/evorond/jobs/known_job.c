/* What the table says of one job. */
#include <inttypes.h>
#include <stdio.h>

#include "daemon/evorond/jobs/job_table.h"

bool known_job_is_dropped(const struct known_job *job, const char *vehicle, uint64_t rank)
{
    for (const struct job_entry *entry = job->entries; entry; entry = entry->next)
        if (entry->kind == ENTRY_DROP && entry->claim.rank == rank &&
            strcmp(entry->name, vehicle) == 0)
            return true;
    return false;
}

bool known_job_is_released(const struct known_job *job, const char *vehicle)
{
    for (const struct job_entry *entry = job->entries; entry; entry = entry->next)
        if (entry->kind == ENTRY_DROP && entry->claim.cause == DROP_RELEASED &&
            strcmp(entry->name, vehicle) == 0)
            return true;
    return false;
}

struct known_job_id known_job_id(const struct known_job *job)
{
    enum { SUFFIX_SIZE = 13 };
    struct known_job_id id;
    memcpy(id.text, job->added->name, sizeof id.text);
    if (!job->is_renamed)
        return id;
    size_t length = strnlen(id.text, WORDS_ID_MAX - SUFFIX_SIZE);
    while ((id.text[length] & 0xc0) == 0x80)
        length--;
    snprintf(id.text + length, sizeof id.text - length, "~%012" PRIx64, job->key);
    return id;
}

static bool read_texts(const struct job_table *table, const struct job_entry *entry,
                       struct job_entry_texts *texts)
{
    const struct store_author *author =
        store_find(gossip_store(table->bridge->gossip), entry->author);
    const struct store_entry *stored =
        &author->entries.items[store_entries_up_to(author, entry->number) - 1];
    return job_entry_read(stored->bytes, stored->size, view_plane(table->bridge->view),
                          &(struct job_entry){0}, texts);
}

bool job_table_read(const struct job_table *table, const struct known_job *job, int64_t now,
                    struct job_entry_texts *texts)
{
    struct job_entry_texts of_end = {0};
    if (!read_texts(table, job->added, texts) ||
        (job->end && !read_texts(table, job->end, &of_end)))
        return false;
    memcpy(texts->result, of_end.result, sizeof texts->result);
    memcpy(texts->job.id, known_job_id(job).text, sizeof texts->job.id);
    texts->job.within = known_job_within(job, now);
    return true;
}

double known_job_within(const struct known_job *job, int64_t now)
{
    return job->added->added.within - (double)(now - job->added->written_at) / 1000;
}

const char *known_job_vehicle(const struct known_job *job)
{
    const struct job_entry *entry = job->end ? job->end : job->claim ? job->claim : job->planned;
    return entry && entry->name[0] != '\0' ? entry->name : NULL;
}
