#include "daemon/evorond/jobs/orders.h"

#include "daemon/evorond/jobs/follower.h"
#include "proto/gossip/wire/hash.h"

/* It starts with a letter, so that nothing takes it for a number, and has none that look alike. */
static void make_up_id(char id[WORDS_ID_SIZE], uint64_t *random)
{
    static const char DIGITS[] = "0123456789abcdefghjkmnpqrstvwxyz";
    enum { LENGTH = 10 };
    uint64_t bits = hash_draw(random);
    id[0] = 'j';
    for (size_t i = 1; i < LENGTH; i++, bits /= 32)
        id[i] = DIGITS[bits % 32];
    id[LENGTH] = '\0';
}

static bool write_job(const struct job_node *node, const struct job *job,
                      struct job_entry_bytes *bytes, uint64_t *key, struct error *error)
{
    const struct plane *plane = view_plane(node->table.bridge->view);
    struct job_entry entry = {0};
    job_entry_write_job(bytes, job, plane);
    if (!job_entry_read(bytes->data, bytes->size, plane, &entry, NULL))
        return error_no_memory(error);
    *key = entry.job;
    return entry.added.is_on_plane ||
           error_set(error, ERROR_TOO_LARGE, "the job %s is at the limit of 500 km from the origin",
                     words_quote(job->id).text);
}

/*
 * A retry gives the time that there was at first, a file of dates what is left now, and a saved
 * list something in between.
 */
static bool is_same_deadline(double within, double at_first, double left)
{
    enum { SLACK_SECONDS = 60 };
    return within <= at_first + SLACK_SECONDS && within >= left - SLACK_SECONDS;
}

/* The order has the keys of its jobs up to this one. */
static bool check_is_new(const struct order *order, const struct job_node *node, size_t index,
                         bool *is_new, struct error *error)
{
    const struct job *job = &order->jobs[index];
    const struct known_job *known = job_table_find(&node->table, order->keys[index]);
    bool differs = !known && job_table_find_id(&node->table, job->id);
    bool is_moved = known && !is_same_deadline(job->within, known->added->added.within,
                                               known_job_within(known, node->now));
    *is_new = !known;
    for (size_t i = 0; i < index; i++) {
        const struct job *earlier = &order->jobs[i];
        if (order->keys[i] == order->keys[index]) {
            *is_new = false;
            is_moved |= !is_same_deadline(job->within, earlier->within, earlier->within);
        } else {
            differs |= strcmp(earlier->id, job->id) == 0;
        }
    }
    return !(differs || is_moved) ||
           error_set(error, ERROR_CONFLICT, "%s is already called %s; give this one a new id",
                     differs ? "another job" : "a job with another deadline",
                     words_quote(job->id).text);
}

static bool write_jobs(struct order *order, const struct job_node *node, uint64_t *random,
                       struct transaction *transaction, struct error *error)
{
    for (size_t i = 0; i < order->count; i++) {
        struct job_entry_bytes bytes;
        bool is_new;
        if (order->jobs[i].id[0] == '\0')
            make_up_id(order->jobs[i].id, random);
        if (!write_job(node, &order->jobs[i], &bytes, &order->keys[i], error) ||
            !check_is_new(order, node, i, &is_new, error))
            return error_prefix(error, "job %zu: ", i + 1);
        if (is_new)
            transaction_add(transaction, bytes.data, bytes.size, node->now);
    }
    size_t unfinished = job_table_count_unfinished(&node->table) + transaction->entries.count;
    return transaction->entries.count == 0 || unfinished <= JOBS_UNFINISHED_MAX ||
           error_set(error, ERROR_TOO_LARGE,
                     "that would make %zu unfinished jobs, and the limit is %d", unfinished,
                     JOBS_UNFINISHED_MAX);
}

/* The job in hand answers to its first id too, since it may have been renamed meanwhile. */
static const struct known_job *find_job(const struct job_node *node, const char *id,
                                        struct error *error)
{
    const struct known_job *job = follower_job(node);
    if (!job || strcmp(job->added->name, id) != 0)
        job = job_table_find_id(&node->table, id);
    if (!job)
        error_format(error, ERROR_UNKNOWN_JOB, "no job is called %s", words_quote(id).text);
    return job;
}

static bool refuse(const struct known_job *job, struct error *error)
{
    struct quoted id = words_quote(known_job_id(job).text);
    if (job->state == JOB_OPEN || job->state == JOB_CANCELLED)
        return error_set(error, ERROR_CONFLICT, "the job %s %s", id.text,
                         job->end ? "was cancelled" : "is open, so this vehicle does not have it");
    return error_set(error, ERROR_CONFLICT, "the job %s %s by %s", id.text,
                     job->end ? "was done" : "is taken", words_quote(known_job_vehicle(job)).text);
}

static void write_entry(const struct job_entry *entry, const struct job_node *node,
                        struct transaction *transaction)
{
    struct job_entry_bytes bytes;
    job_entry_write(&bytes, entry);
    transaction_add(transaction, bytes.data, bytes.size, node->now);
}

struct job_entry order_write_claim(const struct job_entry *offer, const struct job_node *node,
                                   struct transaction *transaction)
{
    struct job_entry claim = node_begin_entry(ENTRY_CLAIM, offer->name);
    claim.job = offer->job;
    claim.claim.rank = job_entry_offer_rank(offer);
    write_entry(&claim, node, transaction);
    return claim;
}

static bool write_release(const struct known_job *job, const struct job_node *node,
                          struct transaction *transaction, struct error *error)
{
    if (!job->claim || !node_is_own(node, job->claim->name))
        return (!job->end && known_job_is_released(job, node_id(node))) || refuse(job, error);
    struct job_entry drop = *job->claim;
    drop.kind = ENTRY_DROP;
    drop.claim.cause = DROP_RELEASED;
    write_entry(&drop, node, transaction);
    return true;
}

/* An open job may be finished too: the vehicle may have lost it a moment before it was done. */
static bool write_end(const struct order *order, const struct known_job *job,
                      const struct job_node *node, struct transaction *transaction,
                      struct error *error)
{
    bool is_cancel = order->kind == ORDER_CANCEL;
    if (is_cancel ? job->state == JOB_DONE
                  : job->state != JOB_OPEN && !node_is_own(node, known_job_vehicle(job)))
        return refuse(job, error);
    struct job_entry_bytes bytes;
    job_entry_write_end(&bytes, job->key, is_cancel ? NULL : node_id(node), order->result);
    if (!job->end)
        transaction_add(transaction, bytes.data, bytes.size, node->now);
    return true;
}

bool order_write(struct order *order, const struct job_node *node, uint64_t *random,
                 struct transaction *transaction, struct error *error)
{
    if (order->kind == ORDER_ADD)
        return write_jobs(order, node, random, transaction, error);
    const struct known_job *job = find_job(node, order->id, error);
    if (!job)
        return false;
    order->job = job->key;
    return order->kind == ORDER_RELEASE ? write_release(job, node, transaction, error)
                                        : write_end(order, job, node, transaction, error);
}
