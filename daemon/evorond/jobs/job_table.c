#include "daemon/evorond/jobs/job_table.h"

#include "proto/gossip/wire/hash.h"

/* --- The entries --- */

static bool comes_before(const struct job_entry *entry, uint64_t author, uint32_t number)
{
    return entry->author != author ? entry->author < author : entry->number < number;
}

static struct job_entry *read_entry(const struct job_table *table, uint64_t author,
                                    const struct store_entry *stored)
{
    struct job_entry *entry = malloc(sizeof *entry);
    if (!entry)
        return NULL;
    *entry = (struct job_entry){.author = author, .number = stored->number};
    if (job_entry_read(stored->bytes, stored->size, view_plane(table->bridge->view), entry, NULL))
        return entry;
    free(entry);
    return NULL;
}

/* An entry never changes, so only the new ones are read. */
static bool mirror_store(struct job_table *table, const struct store *store)
{
    struct job_entries old = table->entries, new = {0};
    size_t passed = 0;
    bool is_whole = true;
    for (size_t i = 0; i < store->authors.count; i++) {
        const struct store_author *author = &store->authors.items[i];
        if (!store_is_lasting(author->id))
            continue;
        int64_t latest = INT64_MIN;
        /* NOLINTNEXTLINE(bugprone-sizeof-expression): the items are pointers */
        is_whole = is_whole && ARRAY_RESERVE(&new, author->entries.count);
        for (size_t k = 0; is_whole && k < author->entries.count; k++) {
            const struct store_entry *stored = &author->entries.items[k];
            while (passed < old.count &&
                   comes_before(old.items[passed], author->id, stored->number))
                free(old.items[passed++]);
            bool is_known = passed < old.count && old.items[passed]->author == author->id &&
                            old.items[passed]->number == stored->number;
            struct job_entry *entry =
                is_known ? old.items[passed++] : read_entry(table, author->id, stored);
            is_whole = entry != NULL;
            if (entry) {
                /* Ages travel with small errors, which must not upset an author's order. */
                entry->written_at = latest =
                    stored->written_at > latest ? stored->written_at : latest;
                new.items[new.count++] = entry;
            }
        }
    }
    while (passed < old.count)
        free(old.items[passed++]);
    free(old.items);
    table->entries = new;
    return is_whole;
}

const struct job_entry *job_table_match(const struct job_entry *entry, const char *vehicle)
{
    while (entry && vehicle && strcmp(entry->name, vehicle) != 0)
        entry = entry->sibling;
    return entry;
}

static bool is_leaders(const struct job_table *table, const struct job_entry *entry)
{
    return table->lead && entry->author == table->lead->author;
}

const struct job_entry *job_table_find_tour(const struct job_table *table, const char *vehicle)
{
    JOB_TABLE_EACH_ENTRY (tour, table, ENTRY_TOUR, vehicle)
        if (is_leaders(table, tour))
            return tour;
    return job_table_first_about(table, ENTRY_TOUR, vehicle);
}

static bool is_member(const struct job_table *table, const char *vehicle)
{
    return strcmp(vehicle, table->bridge->own.id) == 0 ||
           gossip_peer(table->bridge->gossip, vehicle);
}

bool job_table_is_alive(const struct job_table *table, const char *vehicle)
{
    const struct gossip_peer *peer = gossip_peer(table->bridge->gossip, vehicle);
    return peer ? !peer->held : strcmp(vehicle, table->bridge->own.id) == 0;
}

bool job_table_is_current(const struct job_table *table, const struct job_entry *offer)
{
    return is_leaders(table, offer) && offer->term == table->lead->term;
}

/* --- The jobs --- */

static uint32_t *slot_of(const struct job_index *index, uint64_t key)
{
    size_t slot = (size_t)key & index->mask;
    while (index->slots[slot] != 0 && index->items[index->slots[slot] - 1].key != key)
        slot = (slot + 1) & index->mask;
    return &index->slots[slot];
}

static struct known_job *look_up(const struct job_index *index, uint64_t key)
{
    uint32_t slot = index->count > 0 ? *slot_of(index, key) : 0;
    return slot != 0 ? &index->items[slot - 1] : NULL;
}

struct known_job *job_table_find(const struct job_table *table, uint64_t key)
{
    struct known_job *job = look_up(&table->jobs, key);
    return job && known_job_is_shown(job) ? job : NULL;
}

static void free_index(struct job_index *index)
{
    free(index->items);
    free(index->slots);
    *index = (struct job_index){0};
}

static void file_entry(struct job_table *table, struct job_entry *entry)
{
    struct job_index *index = &table->jobs;
    if (entry->kind == ENTRY_NONE)
        return;
    entry->sibling = table->by_kind[entry->kind - 'a'];
    table->by_kind[entry->kind - 'a'] = entry;
    if (entry->kind == ENTRY_LEAD && (!table->lead || entry->term >= table->lead->term) &&
        job_table_is_alive(table, entry->name))
        table->lead = entry;
    if (entry->job == 0)
        return;
    uint32_t *slot = slot_of(index, entry->job);
    if (*slot == 0) {
        index->items[index->count++] = (struct known_job){.key = entry->job};
        *slot = (uint32_t)index->count;
    }
    struct known_job *job = &index->items[*slot - 1];
    entry->next = job->entries;
    job->entries = entry;
}

static void settle(const struct job_table *table, struct known_job *job)
{
    for (const struct job_entry *entry = job->entries; entry; entry = entry->next) {
        bool is_done = job->end && job->end->name[0] != '\0';
        if (entry->kind == ENTRY_JOB)
            job->added = entry;
        else if (entry->kind == ENTRY_END && !is_done)
            job->end = entry;
        else if (entry->kind == ENTRY_END)
            job->is_repeated |= entry->name[0] != '\0' && strcmp(entry->name, job->end->name) != 0;
        else if (entry->kind == ENTRY_DROP)
            job->is_repeated |= entry->claim.cause == DROP_REPEATED;
    }
    for (const struct job_entry *entry = job->entries; entry && !job->end; entry = entry->next)
        if (entry->kind == ENTRY_CLAIM &&
            (!job->claim || entry->claim.rank > job->claim->claim.rank) &&
            !known_job_is_dropped(job, entry->name, entry->claim.rank) &&
            is_member(table, entry->name))
            job->claim = entry;
    if (job->end)
        job->state = job->end->name[0] != '\0' ? JOB_DONE : JOB_CANCELLED;
    else
        job->state = job->claim ? JOB_TAKEN : JOB_OPEN;
    job->holder = job->claim ? hash_text(job->claim->name) : 0;
}

/* `old` is from the last update, and its entries may be gone. */
static void compare_and_count(struct job_table *table, struct known_job *job,
                              const struct known_job *old)
{
    job->is_revived = old && (old->end || old->is_revived) && !job->end;
    job->is_repeated |= old && old->is_repeated;
    table->repeated += job->is_repeated && !(old && old->is_repeated);
    job->is_news = !old || !old->added || old->is_news || old->state != job->state ||
                   old->holder != job->holder;
    if (known_job_is_shown(job))
        table->counts[job->state]++;
    else
        table->off_plane += job->added && !job->end && !job->is_revived;
}

/* A tour is void for a vehicle that has failed or is absent, and for a job that it handed back. */
static void place_stops(struct job_table *table, const struct job_entry *list)
{
    bool is_tour = list->kind == ENTRY_TOUR;
    bool is_void = is_tour && (!job_table_is_alive(table, list->name) ||
                               job_table_first_about(table, ENTRY_ABSENT, list->name));
    for (size_t i = 0; i < list->stops.count; i++) {
        struct job_entry_stop stop = job_entry_stop_at(list, i);
        struct known_job *job = job_table_find(table, stop.job);
        if (!job || job->end)
            continue;
        job->planned = is_void || (is_tour && known_job_is_released(job, list->name)) ? NULL : list;
        job->stop = stop;
    }
}

/* The leader's word counts before another's, and its later before its earlier. */
static void place_all_stops(struct job_table *table)
{
    for (int is_final = 0; is_final <= 1; is_final++)
        for (size_t i = 0; i < table->entries.count; i++) {
            const struct job_entry *list = table->entries.items[i];
            if ((list->kind == ENTRY_TOUR || list->kind == ENTRY_UNPLANNED) &&
                is_leaders(table, list) == is_final)
                place_stops(table, list);
        }
}

static uint32_t *slot_of_id(const struct job_index *index, const char *id)
{
    uint32_t *slots = index->slots + index->mask + 1;
    size_t slot = (size_t)hash_text(id) & index->mask;
    while (slots[slot] != 0 && strcmp(index->items[slots[slot] - 1].added->name, id) != 0)
        slot = (slot + 1) & index->mask;
    return &slots[slot];
}

/* Of jobs with one id, that with the lowest key keeps it. */
static void file_id(struct job_index *index, struct known_job *job)
{
    uint32_t *slot = slot_of_id(index, job->added->name);
    struct known_job *other = *slot != 0 ? &index->items[*slot - 1] : NULL;
    if (other)
        (job->key < other->key ? other : job)->is_renamed = true;
    if (!job->is_renamed)
        *slot = (uint32_t)(job - index->items) + 1;
}

struct known_job *job_table_find_id(const struct job_table *table, const char *id)
{
    const struct job_index *index = &table->jobs;
    uint32_t slot = index->count > 0 ? *slot_of_id(index, id) : 0;
    if (slot != 0)
        return &index->items[slot - 1];
    const char *suffix = strrchr(id, '~');
    struct known_job *job = suffix ? job_table_find(table, strtoull(suffix + 1, NULL, 16)) : NULL;
    return job && strcmp(known_job_id(job).text, id) == 0 ? job : NULL;
}

static bool derive(struct job_table *table)
{
    size_t count = table->entries.count, slots = 1;
    while (slots < 2 * count)
        slots *= 2;
    struct job_index old = table->jobs;
    struct job_index new = {.items = array_resize(NULL, count, sizeof *new.items),
                            .slots = calloc(2 * slots, sizeof *new.slots),
                            .mask = slots - 1};
    if (!new.items || !new.slots) {
        free_index(&new);
        return false;
    }
    table->jobs = new;
    table->lead = NULL;
    table->off_plane = 0;
    memset(table->by_kind, 0, sizeof table->by_kind);
    memset(table->counts, 0, sizeof table->counts);
    for (size_t i = 0; i < count; i++)
        file_entry(table, table->entries.items[i]);
    JOB_TABLE_EACH (job, table) {
        settle(table, job);
        compare_and_count(table, job, look_up(&old, job->key));
        if (known_job_is_shown(job))
            file_id(&table->jobs, job);
    }
    place_all_stops(table);
    free_index(&old);
    return true;
}

bool job_table_update(struct job_table *table)
{
    const struct store *store = gossip_store(table->bridge->gossip);
    bool is_well =
        (table->edition == store->edition || mirror_store(table, store)) && derive(table);
    table->lead = is_well ? table->lead : NULL;
    table->edition = is_well ? store->edition : UINT64_MAX;
    return is_well;
}

void job_table_free(struct job_table *table)
{
    for (size_t i = 0; i < table->entries.count; i++)
        free(table->entries.items[i]);
    free(table->entries.items);
    free_index(&table->jobs);
}

bool job_table_lacks_plan(const struct job_table *table)
{
    JOB_TABLE_EACH (job, table)
        if (known_job_is_unfinished(job) && !job->claim && !job->planned)
            return true;
    return false;
}
