#include "daemon/evorond/condition.h"

#include <string.h>

#include "daemon/common/swarm/engine/battery.h"
#include "daemon/evorond/service/clock.h"

enum { REST_PER_SECOND_OF_PRICING = 100 };

/* The record is there while the vehicle is out. */
static const struct record OUT = {"service", "out", .value = ""};

static const struct description *description_of(const struct condition *condition)
{
    return &condition->gossiper->setup->config.vehicle;
}

/* NAN if it is unknown. */
static double charge_of(const struct condition *condition)
{
    return clock_now() < condition->set_until ? condition->set_charge
                                              : sources_charge(condition->sources).percent;
}

/* A battery that falls silent has not been filled, so an unknown charge changes nothing. */
static void judge(struct condition *condition, double charge)
{
    const struct description *description = description_of(condition);
    const struct view_vehicle own = {.has_charge = true, .charge = charge};
    if (description->battery == 0)
        condition->is_low = false;
    else if (!isnan(charge))
        condition->is_low =
            battery_is_low(&own, description->reserve + condition->way_home, condition->is_low);
}

static void publish(struct condition *condition)
{
    double charge = charge_of(condition);
    judge(condition, charge);
    enum service service = condition->is_out   ? SERVICE_OUT
                           : condition->is_low ? SERVICE_LOW
                                               : SERVICE_IN;
    if (bridge_set_condition(&condition->gossiper->bridge, service, charge, clock_now()))
        gossiper_step(condition->gossiper);
}

static bool price_off_loop(void *context, struct view *snapshot, struct error *error)
{
    struct condition *condition = context;
    const struct scene *scene = view_engine(snapshot)->scene;
    const struct description *description = scene_description(scene, scene->own_key);
    if (!view_charge_needed(snapshot, &condition->needed, error))
        return false;
    condition->needed -= description ? description->reserve : 0;
    return true;
}

/* Through a dive, and while the tide bars the way, the last price stands. */
static void on_priced(void *context, const struct error *failure)
{
    struct condition *condition = context;
    condition->rest_until =
        clock_now() + clock_milliseconds(REST_PER_SECOND_OF_PRICING * condition->task.cpu_time);
    if (failure) {
        condition->priced_revision = 0;
        return;
    }
    condition->lacks_way_home = isinf(condition->needed);
    if (isfinite(condition->needed))
        condition->way_home = condition->needed;
    publish(condition);
}

static void price_way_home(struct condition *condition)
{
    const struct description *description = description_of(condition);
    uint64_t revision = view_cell_revision(condition->gossiper->bridge.view);
    if (description->battery == 0 || !description_has(description, DESCRIPTION_HOME)) {
        task_cancel(&condition->task);
        condition->way_home = 0;
        condition->lacks_way_home = false;
    } else if (revision != condition->priced_revision && clock_now() >= condition->rest_until &&
               !task_is_pending(&condition->task)) {
        condition->priced_revision = revision;
        workers_submit(condition->workers, QUERY_OWN_CELL, &condition->task);
    }
}

void condition_update(struct condition *condition)
{
    price_way_home(condition);
    publish(condition);
}

void condition_set_charge(struct condition *condition, double percent, int64_t now, double lifetime)
{
    condition->set_charge = percent;
    condition->set_until = lifetime > 0 ? now + clock_milliseconds(lifetime) : INT64_MAX;
}

/* After a failure the disk is opened again, and the merge writes what is missing. */
static void save(struct condition *condition)
{
    if (!condition->is_service_unsaved || !condition->disk->is_open || condition->write.is_pending)
        return;
    struct record record = OUT;
    record.time = clock_seconds(clock_now());
    record.value = condition->is_out ? OUT.value : NULL;
    records_add(&condition->write.changes, record);
    condition->is_service_unsaved =
        !disk_write(condition->disk, &condition->write, &(struct error){0});
}

static void on_written(void *condition, const struct error *failure)
{
    (void)failure;
    save(condition);
}

void condition_set_service(struct condition *condition, enum service service)
{
    condition->is_out = service == SERVICE_OUT;
    condition->was_service_set = condition->is_service_unsaved = true;
    save(condition);
}

bool condition_is_saving(const struct condition *condition)
{
    return condition->write.is_pending;
}

void condition_merge(struct condition *condition, const struct records *found)
{
    bool was_out = false;
    for (size_t i = 0; i < found->count; i++)
        was_out |= strcmp(found->items[i].kind, OUT.kind) == 0;
    if (!condition->was_service_set)
        condition->is_out = was_out;
    condition->is_service_unsaved = was_out != condition->is_out;
    save(condition);
    publish(condition);
}

void condition_list_warnings(const struct condition *condition, const struct reporter *reporter)
{
    if (description_of(condition)->battery > 0 && isnan(charge_of(condition)))
        reporter_warn(reporter,
                      "the charge is unknown, so %s; it comes from the autopilot, or from "
                      "`evoronctl vehicle set --charge`",
                      condition->is_low ? "the vehicle stays low" : "the battery sets no limit");
    if (condition->lacks_way_home)
        reporter_warn(reporter, "there is no way home now: land or the current bars it");
}

void condition_init(struct condition *condition, struct gossiper *gossiper,
                    const struct sources *sources, struct workers *workers, struct disk *disk)
{
    *condition = (struct condition){
        .gossiper = gossiper,
        .sources = sources,
        .workers = workers,
        .disk = disk,
        .write = {.done = on_written, .context = condition},
        .task = {.name = "trip", .run = price_off_loop, .done = on_priced, .context = condition},
    };
}

void condition_close(struct condition *condition)
{
    task_cancel(&condition->task);
}
