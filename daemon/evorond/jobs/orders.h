/* What mission software and operators ask to have done with jobs, and the rules for each. */
#ifndef EVORON_DAEMON_EVOROND_JOBS_ORDERS_H
#define EVORON_DAEMON_EVOROND_JOBS_ORDERS_H

#include "daemon/evorond/jobs/node.h"

enum order_kind {
    ORDER_ADD,
    ORDER_TAKE,
    ORDER_FINISH,
    ORDER_RELEASE,
    ORDER_CANCEL,
    ORDER_LOOK,       /* changes nothing */
    ORDER_AWAIT_PLAN, /* nor does this, which waits a little if the plan lacks a job */
};

/* Set what the kind needs of the first group, and zero the rest. */
struct order {
    enum order_kind kind;
    /* The table is up to date during the call, which must not step the jobs. */
    void (*done)(struct order *order, const struct error *failure);
    struct job *jobs; /* to add; those without an id are given one */
    uint64_t *keys;   /* room for theirs */
    size_t count;
    char id[WORDS_ID_SIZE]; /* of the job to finish, release or cancel */
    char result[JOB_TEXT_SIZE];

    uint64_t job; /* the key of that job, or of the one that the vehicle holds; or 0 */
    bool is_begun, expects_plan;
    int64_t answer_by;
    TAILQ_ENTRY(order) link;
};

/* Checks an order to add, finish, release or cancel, and writes down what it changes, if any. */
bool order_write(struct order *order, const struct job_node *node, uint64_t *random,
                 struct transaction *transaction, struct error *error);

/* Returns the claim. */
struct job_entry order_write_claim(const struct job_entry *offer, const struct job_node *node,
                                   struct transaction *transaction);

#endif
