/* What the ledger says of one job. */
#include <inttypes.h>
#include <stdio.h>

#include "daemon/evorond/jobs/ledger.h"

bool ledger_is_dropped(const struct ledger_job *job, const char *vehicle, uint64_t rank)
{
    for (const struct fact *fact = job->facts; fact; fact = fact->next)
        if (fact->kind == FACT_DROP && fact->claim.rank == rank && strcmp(fact->name, vehicle) == 0)
            return true;
    return false;
}

bool ledger_is_released(const struct ledger_job *job, const char *vehicle)
{
    for (const struct fact *fact = job->facts; fact; fact = fact->next)
        if (fact->kind == FACT_DROP && fact->claim.cause == DROP_RELEASED &&
            strcmp(fact->name, vehicle) == 0)
            return true;
    return false;
}

struct ledger_id ledger_id(const struct ledger_job *job)
{
    enum { SUFFIX_SIZE = 13 };
    struct ledger_id id;
    memcpy(id.text, job->added->name, sizeof id.text);
    if (!job->is_renamed)
        return id;
    size_t length = strnlen(id.text, WORDS_ID_MAX - SUFFIX_SIZE);
    while ((id.text[length] & 0xc0) == 0x80)
        length--;
    snprintf(id.text + length, sizeof id.text - length, "~%012" PRIx64, job->key);
    return id;
}

static bool read_texts(const struct ledger *ledger, const struct fact *fact,
                       struct fact_texts *texts)
{
    const struct store_author *author =
        store_find(gossip_store(ledger->bridge->gossip), fact->author);
    const struct store_entry *entry =
        &author->entries.items[store_entries_up_to(author, fact->number) - 1];
    return fact_read(entry->bytes, entry->size, view_plane(ledger->bridge->view), &(struct fact){0},
                     texts);
}

bool ledger_read(const struct ledger *ledger, const struct ledger_job *job, int64_t now,
                 struct fact_texts *texts)
{
    struct fact_texts of_end = {0};
    if (!read_texts(ledger, job->added, texts) ||
        (job->end && !read_texts(ledger, job->end, &of_end)))
        return false;
    memcpy(texts->result, of_end.result, sizeof texts->result);
    memcpy(texts->job.id, ledger_id(job).text, sizeof texts->job.id);
    texts->job.within = ledger_within(job, now);
    return true;
}

double ledger_within(const struct ledger_job *job, int64_t now)
{
    return job->added->added.within - (double)(now - job->added->written_at) / 1000;
}

const char *ledger_vehicle(const struct ledger_job *job)
{
    const struct fact *fact = job->end ? job->end : job->claim ? job->claim : job->planned;
    return fact && fact->name[0] != '\0' ? fact->name : NULL;
}
