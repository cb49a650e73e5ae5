/*
 * Entries about jobs, from a peer's store into the state machine of a vehicle that works alone.
 * Any number of: a byte that picks the author, the delay and whether an old entry is forgotten, a
 * byte of length, and the entry.
 */
#include <stdlib.h>

#include "daemon/evorond/jobs/listing.h"
#include "tests/fuzz/fuzz.h"
#include "tests/sim/mission.h"

static void write_job(void *writer, const struct job_listing *listing, const struct known_job *job)
{
    job_listing_write(listing, job, NULL, writer);
}

/* Whatever is shown can be written, and found again by the id that it is shown with. */
static void check_listing(struct jobs *jobs)
{
    const struct job_table *table = jobs_read(jobs);
    struct job_listing listing;
    struct writer writer = {0};
    struct error error;
    writer_begin_list(&writer, NULL);
    if (!job_listing_open(&listing, table, jobs->node.now, &error) ||
        !job_listing_visit(&listing, known_job_is_shown, SIZE_MAX, write_job, &writer) ||
        writer.failed)
        abort();
    JOB_TABLE_EACH (job, table)
        if (known_job_is_shown(job) && !job_table_find_id(table, known_job_id(job).text))
            abort();
    job_listing_close(&listing);
    writer_free(&writer);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct sim *sim = sim_create((struct sim_options){.count = 1, .unsealed = true});
    struct mission *mission = mission_create(sim);
    struct mission_vehicle *vehicle = &mission->vehicles[0];
    vehicle->is_working = size % 2 == 0;
    sim_start(sim, 0);
    for (size_t at = 0; at + 2 < size;) {
        const uint8_t *prefix = data + at;
        at += 2;
        size_t length = prefix[1] < size - at ? prefix[1] + 1U : size - at;
        uint64_t author = 2 * (prefix[0] & 3U) + 1;
        uint32_t known = saver_known(&vehicle->saver, author), old = known - (prefix[0] >> 3 & 3U);
        if (prefix[0] & 4)
            gossip_forget_entries(vehicle->saver.gossip, (struct store_gap){author, old, old});
        gossip_put_entry(vehicle->saver.gossip, author, saver_known(&vehicle->saver, author) + 1,
                         data + at, length, sim_clock(sim, 0));
        at += length;
        sim_step(sim, 0);
        sim_run(sim, 500 * (int64_t)(prefix[0] >> 5));
        check_listing(&vehicle->jobs);
    }
    mission_destroy(mission);
    return 0;
}
