#include "daemon/evorond/jobs/ledger.h"

#include "proto/gossip/wire/hash.h"

/* --- The facts --- */

static bool comes_before(const struct fact *fact, uint64_t author, uint32_t number)
{
    return fact->author != author ? fact->author < author : fact->number < number;
}

static struct fact *read_entry(const struct ledger *ledger, uint64_t author,
                               const struct store_entry *entry)
{
    struct fact *fact = malloc(sizeof *fact);
    if (!fact)
        return NULL;
    *fact = (struct fact){.author = author, .number = entry->number};
    if (fact_read(entry->bytes, entry->size, view_plane(ledger->bridge->view), fact, NULL))
        return fact;
    free(fact);
    return NULL;
}

/* An entry never changes, so only the new ones are read. */
static bool mirror_store(struct ledger *ledger, const struct store *store)
{
    struct ledger_facts old = ledger->facts, new = {0};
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
            const struct store_entry *entry = &author->entries.items[k];
            while (passed < old.count && comes_before(old.items[passed], author->id, entry->number))
                free(old.items[passed++]);
            bool is_known = passed < old.count && old.items[passed]->author == author->id &&
                            old.items[passed]->number == entry->number;
            struct fact *fact =
                is_known ? old.items[passed++] : read_entry(ledger, author->id, entry);
            is_whole = fact != NULL;
            if (fact) {
                /* Ages travel with small errors, which must not upset an author's order. */
                fact->written_at = latest = entry->written_at > latest ? entry->written_at : latest;
                new.items[new.count++] = fact;
            }
        }
    }
    while (passed < old.count)
        free(old.items[passed++]);
    free(old.items);
    ledger->facts = new;
    return is_whole;
}

const struct fact *ledger_match(const struct fact *note, const char *vehicle)
{
    while (note && vehicle && strcmp(note->name, vehicle) != 0)
        note = note->sibling;
    return note;
}

static bool is_leaders(const struct ledger *ledger, const struct fact *note)
{
    return ledger->lead && note->author == ledger->lead->author;
}

const struct fact *ledger_find_tour(const struct ledger *ledger, const char *vehicle)
{
    LEDGER_EACH_NOTE (tour, ledger, FACT_TOUR, vehicle)
        if (is_leaders(ledger, tour))
            return tour;
    return ledger_notes(ledger, FACT_TOUR, vehicle);
}

static bool is_member(const struct ledger *ledger, const char *vehicle)
{
    return strcmp(vehicle, ledger->bridge->own.id) == 0 ||
           gossip_peer(ledger->bridge->gossip, vehicle);
}

bool ledger_is_alive(const struct ledger *ledger, const char *vehicle)
{
    const struct gossip_peer *peer = gossip_peer(ledger->bridge->gossip, vehicle);
    return peer ? !peer->held : strcmp(vehicle, ledger->bridge->own.id) == 0;
}

bool ledger_is_current(const struct ledger *ledger, const struct fact *offer)
{
    return is_leaders(ledger, offer) && offer->term == ledger->lead->term;
}

/* --- The jobs --- */

static uint32_t *slot_of(const struct ledger_table *table, uint64_t key)
{
    size_t slot = (size_t)key & table->mask;
    while (table->slots[slot] != 0 && table->items[table->slots[slot] - 1].key != key)
        slot = (slot + 1) & table->mask;
    return &table->slots[slot];
}

static struct ledger_job *look_up(const struct ledger_table *table, uint64_t key)
{
    uint32_t slot = table->count > 0 ? *slot_of(table, key) : 0;
    return slot != 0 ? &table->items[slot - 1] : NULL;
}

struct ledger_job *ledger_find(const struct ledger *ledger, uint64_t key)
{
    struct ledger_job *job = look_up(&ledger->jobs, key);
    return job && ledger_is_shown(job) ? job : NULL;
}

static void free_table(struct ledger_table *table)
{
    free(table->items);
    free(table->slots);
    *table = (struct ledger_table){0};
}

static void file_fact(struct ledger *ledger, struct fact *fact)
{
    struct ledger_table *table = &ledger->jobs;
    if (fact->kind == FACT_NONE)
        return;
    fact->sibling = ledger->notes[fact->kind - 'a'];
    ledger->notes[fact->kind - 'a'] = fact;
    if (fact->kind == FACT_LEAD && (!ledger->lead || fact->term >= ledger->lead->term) &&
        ledger_is_alive(ledger, fact->name))
        ledger->lead = fact;
    if (fact->job == 0)
        return;
    uint32_t *slot = slot_of(table, fact->job);
    if (*slot == 0) {
        table->items[table->count++] = (struct ledger_job){.key = fact->job};
        *slot = (uint32_t)table->count;
    }
    struct ledger_job *job = &table->items[*slot - 1];
    fact->next = job->facts;
    job->facts = fact;
}

static void settle(const struct ledger *ledger, struct ledger_job *job)
{
    for (const struct fact *fact = job->facts; fact; fact = fact->next) {
        bool is_done = job->end && job->end->name[0] != '\0';
        if (fact->kind == FACT_JOB)
            job->added = fact;
        else if (fact->kind == FACT_END && !is_done)
            job->end = fact;
        else if (fact->kind == FACT_END)
            job->is_repeated |= fact->name[0] != '\0' && strcmp(fact->name, job->end->name) != 0;
        else if (fact->kind == FACT_DROP)
            job->is_repeated |= fact->claim.cause == DROP_REPEATED;
    }
    for (const struct fact *fact = job->facts; fact && !job->end; fact = fact->next)
        if (fact->kind == FACT_CLAIM &&
            (!job->claim || fact->claim.rank > job->claim->claim.rank) &&
            !ledger_is_dropped(job, fact->name, fact->claim.rank) && is_member(ledger, fact->name))
            job->claim = fact;
    if (job->end)
        job->state = job->end->name[0] != '\0' ? JOB_DONE : JOB_CANCELLED;
    else
        job->state = job->claim ? JOB_TAKEN : JOB_OPEN;
    job->holder = job->claim ? hash_text(job->claim->name) : 0;
}

/* `old` is from the last update, and its facts may be gone. */
static void compare_and_count(struct ledger *ledger, struct ledger_job *job,
                              const struct ledger_job *old)
{
    job->is_revived = old && (old->end || old->is_revived) && !job->end;
    job->is_repeated |= old && old->is_repeated;
    ledger->repeated += job->is_repeated && !(old && old->is_repeated);
    job->is_news = !old || !old->added || old->is_news || old->state != job->state ||
                   old->holder != job->holder;
    if (ledger_is_shown(job))
        ledger->counts[job->state]++;
    else
        ledger->off_plane += job->added && !job->end && !job->is_revived;
}

/* A tour is void for a vehicle that has failed or is absent, and for a job that it handed back. */
static void place_stops(struct ledger *ledger, const struct fact *list)
{
    bool is_tour = list->kind == FACT_TOUR;
    bool is_void = is_tour && (!ledger_is_alive(ledger, list->name) ||
                               ledger_notes(ledger, FACT_ABSENT, list->name));
    for (size_t i = 0; i < list->stops.count; i++) {
        struct fact_stop stop = fact_stop_at(list, i);
        struct ledger_job *job = ledger_find(ledger, stop.job);
        if (!job || job->end)
            continue;
        job->planned = is_void || (is_tour && ledger_is_released(job, list->name)) ? NULL : list;
        job->stop = stop;
    }
}

/* The leader's word counts before another's, and its later before its earlier. */
static void place_all_stops(struct ledger *ledger)
{
    for (int is_final = 0; is_final <= 1; is_final++)
        for (size_t i = 0; i < ledger->facts.count; i++) {
            const struct fact *list = ledger->facts.items[i];
            if ((list->kind == FACT_TOUR || list->kind == FACT_UNPLANNED) &&
                is_leaders(ledger, list) == is_final)
                place_stops(ledger, list);
        }
}

static uint32_t *slot_of_id(const struct ledger_table *table, const char *id)
{
    uint32_t *slots = table->slots + table->mask + 1;
    size_t slot = (size_t)hash_text(id) & table->mask;
    while (slots[slot] != 0 && strcmp(table->items[slots[slot] - 1].added->name, id) != 0)
        slot = (slot + 1) & table->mask;
    return &slots[slot];
}

/* Of jobs with one id, that with the lowest key keeps it. */
static void file_id(struct ledger_table *table, struct ledger_job *job)
{
    uint32_t *slot = slot_of_id(table, job->added->name);
    struct ledger_job *other = *slot != 0 ? &table->items[*slot - 1] : NULL;
    if (other)
        (job->key < other->key ? other : job)->is_renamed = true;
    if (!job->is_renamed)
        *slot = (uint32_t)(job - table->items) + 1;
}

struct ledger_job *ledger_find_id(const struct ledger *ledger, const char *id)
{
    const struct ledger_table *table = &ledger->jobs;
    uint32_t slot = table->count > 0 ? *slot_of_id(table, id) : 0;
    if (slot != 0)
        return &table->items[slot - 1];
    const char *suffix = strrchr(id, '~');
    struct ledger_job *job = suffix ? ledger_find(ledger, strtoull(suffix + 1, NULL, 16)) : NULL;
    return job && strcmp(ledger_id(job).text, id) == 0 ? job : NULL;
}

static bool derive(struct ledger *ledger)
{
    size_t count = ledger->facts.count, slots = 1;
    while (slots < 2 * count)
        slots *= 2;
    struct ledger_table old = ledger->jobs;
    struct ledger_table new = {.items = array_resize(NULL, count, sizeof *new.items),
                               .slots = calloc(2 * slots, sizeof *new.slots),
                               .mask = slots - 1};
    if (!new.items || !new.slots) {
        free_table(&new);
        return false;
    }
    ledger->jobs = new;
    ledger->lead = NULL;
    ledger->off_plane = 0;
    memset(ledger->notes, 0, sizeof ledger->notes);
    memset(ledger->counts, 0, sizeof ledger->counts);
    for (size_t i = 0; i < count; i++)
        file_fact(ledger, ledger->facts.items[i]);
    LEDGER_EACH (job, ledger) {
        settle(ledger, job);
        compare_and_count(ledger, job, look_up(&old, job->key));
        if (ledger_is_shown(job))
            file_id(&ledger->jobs, job);
    }
    place_all_stops(ledger);
    free_table(&old);
    return true;
}

bool ledger_update(struct ledger *ledger)
{
    const struct store *store = gossip_store(ledger->bridge->gossip);
    bool is_well =
        (ledger->edition == store->edition || mirror_store(ledger, store)) && derive(ledger);
    ledger->lead = is_well ? ledger->lead : NULL;
    ledger->edition = is_well ? store->edition : UINT64_MAX;
    return is_well;
}

void ledger_free(struct ledger *ledger)
{
    for (size_t i = 0; i < ledger->facts.count; i++)
        free(ledger->facts.items[i]);
    free(ledger->facts.items);
    free_table(&ledger->jobs);
}

bool ledger_lacks_plan(const struct ledger *ledger)
{
    LEDGER_EACH (job, ledger)
        if (ledger_is_unfinished(job) && !job->claim && !job->planned)
            return true;
    return false;
}
