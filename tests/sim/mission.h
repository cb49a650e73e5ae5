/*
 * The daemon's jobs on each vehicle of a simulated swarm, with a disk, and with mission software
 * that takes jobs and finishes them. It keeps a record of what was acknowledged to whom.
 */
#ifndef EVORON_TESTS_SIM_MISSION_H
#define EVORON_TESTS_SIM_MISSION_H

#include "daemon/evorond/jobs/jobs.h"
#include "tests/sim/disk.h"
#include "tests/sim/sim.h"

enum { MISSION_NO_JOB = -1 };

/* Jobs are numbered from 0, and called "job-0" and so on. Times are the simulator's. */
struct mission_job {
    uint64_t key; /* 0 until its adding has been acknowledged. */
    int64_t added_at;
    unsigned takes, finishes;
    bool is_ended; /* Its end has been acknowledged. */
    size_t adder, ender, finisher;
    bool is_done_by_two;
};

struct mission_order {
    struct order order;
    struct mission_vehicle *vehicle;
    int number;
    struct job job;
    uint64_t key;
};

struct mission_vehicle {
    /* These may be edited at any time. */
    bool is_working; /* Its mission software asks for jobs. At first it does not. */
    struct sim_disk disk;

    struct mission *mission;
    size_t number;
    struct saver saver;
    struct jobs jobs;
    struct proposal *proposal; /* That the planner is working on. */
    int64_t planned_at;
    struct planner *planner;

    int job; /* That mission software has in hand, or MISSION_NO_JOB. */
    int64_t done_at, call_at;
    bool is_calling;
};

struct mission {
    /* These may be edited at any time. */
    int64_t patience;         /* 120 s. */
    int64_t call_period;      /* 2 s. */
    int64_t longest_work;     /* 5 s; a job takes from half of that. Vehicles do not move. */
    bool has_erratic_planner; /* It deals the jobs at random, which is quick and hard on offers. */
    int64_t planning_cost; /* 0. The CPU time that each plan is said to take, which spaces them. */
    double stay;           /* 0. The `duration` of the jobs that are added. */
    /* Sees each vehicle after each of its steps. */
    void (*watch)(void *context, size_t number);
    void *context;

    struct sim *sim;
    struct mission_vehicle *vehicles;
    ARRAY(struct mission_job) jobs;
};

/* Before any vehicle is started. Destroying it destroys the simulator too. */
struct mission *mission_create(struct sim *sim);
void mission_destroy(struct mission *mission);

/* Asks a vehicle that is up to add a job, at a place in metres. Returns the job's number. */
int mission_add(struct mission *mission, size_t number, double east, double north, double within);

/* Asks it to finish, release or cancel one. */
void mission_order(struct mission *mission, size_t number, enum order_kind kind, int job);

int mission_number_of(const struct known_job *job);

/* The job as a vehicle has it, or NULL if it does not or is down. */
const struct known_job *mission_find(const struct mission *mission, size_t number, int job);

#endif
