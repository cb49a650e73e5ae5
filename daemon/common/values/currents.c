#include "daemon/common/values/currents.h"

#include <assert.h>
#include <math.h>
#include <stdatomic.h>
#include <stdlib.h>

#include "proto/gossip/wire/hash.h"

/* A table's components come from sines, whose last bits differ between CPUs. */
#define FINGERPRINT_STEPS_PER_METRE_PER_SECOND 1e4
#define FINGERPRINT_STEPS_PER_SECOND 1e3

struct currents {
    atomic_size_t references;
    enum currents_kind kind;
    uint64_t fingerprint;
    struct evoron_field field; /* its arrays are ours */
};

static void free_field(const struct evoron_field *field)
{
    free((void *)field->times);
    free((void *)field->velocities);
}

static struct currents *create(enum currents_kind kind, const struct evoron_field *field,
                               uint64_t fingerprint, struct error *error)
{
    assert(field->time_count > 0 && field->columns > 0 && field->rows > 0);
    struct currents *currents = malloc(sizeof *currents);
    if (!currents) {
        free_field(field);
        (void)error_no_memory(error);
        return NULL;
    }
    atomic_init(&currents->references, 1);
    currents->kind = kind;
    currents->fingerprint = fingerprint ? fingerprint : 1;
    currents->field = *field;
    return currents;
}

uint64_t currents_fingerprint_add(uint64_t fingerprint, double value, double steps_per_unit)
{
    double steps = value * steps_per_unit;
    int64_t whole = fabs(steps) < 0x1p62 ? llround(steps) : INT64_MIN;
    return hash_mix(fingerprint + (uint64_t)whole + 1);
}

struct currents *currents_create_tide_table(double *times, struct evoron_velocity *velocities,
                                            size_t count, struct error *error)
{
    uint64_t sum = 0;
    for (size_t i = 0; i < count; i++) {
        sum = currents_fingerprint_add(sum, times[i], FINGERPRINT_STEPS_PER_SECOND);
        sum = currents_fingerprint_add(sum, velocities[i].east,
                                       FINGERPRINT_STEPS_PER_METRE_PER_SECOND);
        sum = currents_fingerprint_add(sum, velocities[i].north,
                                       FINGERPRINT_STEPS_PER_METRE_PER_SECOND);
    }
    struct evoron_field field = {.spacing = 1, .columns = 1, .rows = 1, .time_count = count};
    field.times = times;
    field.velocities = velocities;
    return create(CURRENTS_TIDE_TABLE, &field, sum, error);
}

struct currents *currents_create_forecast(const struct evoron_field *field, uint64_t fingerprint,
                                          struct error *error)
{
    return create(CURRENTS_FORECAST, field, fingerprint, error);
}

struct currents *currents_retain(struct currents *currents)
{
    if (currents)
        atomic_fetch_add(&currents->references, 1);
    return currents;
}

void currents_release(struct currents *currents)
{
    if (currents && atomic_fetch_sub(&currents->references, 1) == 1) {
        free_field(&currents->field);
        free(currents);
    }
}

enum currents_kind currents_kind(const struct currents *currents)
{
    return currents->kind;
}

const struct evoron_field *currents_field(const struct currents *currents)
{
    return &currents->field;
}

double currents_from(const struct currents *currents)
{
    return currents->field.times[0];
}

double currents_to(const struct currents *currents)
{
    return currents->field.times[currents->field.time_count - 1];
}

bool currents_cover(const struct currents *currents, double date)
{
    return currents->field.time_count == 1 ||
           (date >= currents_from(currents) && date <= currents_to(currents));
}

struct evoron_velocity currents_at(const struct currents *currents, struct evoron_point point,
                                   double date)
{
    return evoron_field_at(&currents->field, point, date);
}

uint64_t currents_fingerprint(const struct currents *currents)
{
    return currents ? currents->fingerprint : 0;
}
