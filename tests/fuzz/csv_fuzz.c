/* Any bytes as a fleet, a track, targets and vehicles. The first two must tell one story. */
#include <math.h>

#include "daemon/common/input/positions/fleet_file.h"
#include "daemon/common/input/positions/jobs_file.h"
#include "daemon/common/input/positions/targets.h"
#include "daemon/common/input/positions/track.h"
#include "daemon/common/input/positions/vehicles_file.h"
#include "tests/fuzz/fuzz.h"
#include "tests/fuzz/memory_file.h"

static void check_place(const struct place *place)
{
    assert(place->kind != PLACE_NONE);
    assert(fabs(place->lat) <= 90 && fabs(place->lon) <= 180);
    assert(isfinite(place->east) && isfinite(place->north));
}

/* A vehicle's track runs forward in time, and ends where the fleet has the vehicle. */
static void check_track(const struct memory_file *file, const struct fleet_vehicle *vehicle)
{
    struct error error = {0};
    struct track *track = track_open(file->path, vehicle->id, NULL, NULL, &error);
    if (!track) {
        assert(strstr(error.message, "needs a time column"));
        return;
    }
    struct track_fix fix, last = {.time = -INFINITY};
    while (track_next(track, &fix, &error) == READ_ITEM) {
        assert(isfinite(fix.time) && fix.time > last.time);
        last = fix;
    }
    assert(last.time == track_span(track).last && place_equal(&last.place, &vehicle->place));
    track_close(track);
}

static void check_fleet(const struct memory_file *file)
{
    struct error error = {0};
    struct fleet fleet;
    if (!fleet_read(&fleet, file->path, NULL, INFINITY, NULL, &error)) {
        memory_file_check_error(file, &error);
        return;
    }
    for (size_t i = 0; i < fleet.count; i++) {
        assert(words_check_id(fleet.vehicles[i].id, strlen(fleet.vehicles[i].id), &error));
        assert(i == 0 || strcmp(fleet.vehicles[i - 1].id, fleet.vehicles[i].id) < 0);
        check_place(&fleet.vehicles[i].place);
    }
    check_track(file, &fleet.vehicles[0]);
    fleet_free(&fleet);
}

static void check_targets(const struct memory_file *file)
{
    struct error error = {0};
    struct targets *targets = targets_open(file->path, NULL, NULL, &error);
    struct target target;
    enum read_status status = READ_FAILED;
    while (targets && (status = targets_next(targets, &target, &error)) == READ_ITEM) {
        assert(*target.id && utf8_is_valid(target.id, strlen(target.id)));
        check_place(&target.place);
    }
    if (status == READ_FAILED)
        memory_file_check_error(file, &error);
    targets_close(targets);
}

static void check_vehicles(const struct memory_file *file)
{
    struct error error = {0};
    struct vehicles_file vehicles;
    if (!vehicles_file_read(&vehicles, file->path, NULL, &error))
        memory_file_check_error(file, &error);
    for (size_t i = 0; i < vehicles.rows.count; i++) {
        const struct vehicle_row *row = &vehicles.rows.items[i];
        assert(vehicles_file_find(&vehicles, row->id) == row);
        assert(isnan(row->charge) || charge_check(row->charge, &error));
        assert(description_is_whole(&row->description) ==
               (evoron_vehicle_check(&row->description.vehicle) == EVORON_OK));
        if (description_has(&row->description, DESCRIPTION_HOME))
            check_place(&row->description.home);
    }
    vehicles_file_free(&vehicles);
}

static void check_jobs(const struct memory_file *file)
{
    struct error error = {0};
    struct jobs_file jobs;
    if (!jobs_file_read(&jobs, file->path, NULL, 1.7e9, NULL, &error))
        memory_file_check_error(file, &error);
    for (size_t i = 0; i < jobs.rows.count; i++) {
        const struct job *job = &jobs.rows.items[i].job;
        assert(job->within == INFINITY || fabs(job->within) <= JOB_SECONDS_MAX);
        assert(job->duration >= 0 && job->duration <= JOB_SECONDS_MAX);
        assert(utf8_is_valid(job->note, strlen(job->note)));
        check_place(&jobs.rows.items[i].place);
    }
    free(jobs.rows.items);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct memory_file file = memory_file_open(data, size);
    check_fleet(&file);
    check_targets(&file);
    check_vehicles(&file);
    check_jobs(&file);
    close(file.descriptor);
    return 0;
}
