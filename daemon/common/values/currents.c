#include "daemon/common/values/currents.h"

#include <assert.h>
#include <limits.h>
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
    double fastest;

    /* Only a forecast has these. */
    struct currents_variables variables;
    unsigned char *gaps; /* a bit for each velocity, which is set if the file gave none */
};

static void free_field(const struct evoron_field *field)
{
    free((void *)field->times);
    free((void *)field->velocities);
}

/* Gaps do not count. */
static double find_fastest(const struct evoron_field *field)
{
    double most = 0;
    for (size_t i = 0; i < field->columns * field->rows * field->time_count; i++) {
        double east = field->velocities[i].east, north = field->velocities[i].north;
        double square = east * east + north * north;
        most = square > most ? square : most;
    }
    return sqrt(most);
}

static struct currents *create(enum currents_kind kind, const struct evoron_field *field,
                               uint64_t fingerprint, struct error *error)
{
    assert(field->time_count > 0 && field->columns > 0 && field->rows > 0);
    struct currents *currents = calloc(1, sizeof *currents);
    if (!currents) {
        free_field(field);
        (void)error_no_memory(error);
        return NULL;
    }
    atomic_init(&currents->references, 1);
    currents->kind = kind;
    currents->fingerprint = fingerprint ? fingerprint : 1;
    currents->field = *field;
    currents->fastest = find_fastest(field);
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

static bool fill_gaps(struct currents *currents, struct evoron_velocity flow, struct error *error)
{
    const struct evoron_field *field = &currents->field;
    struct evoron_velocity *velocities = (struct evoron_velocity *)field->velocities;
    size_t count = field->columns * field->rows * field->time_count;
    currents->gaps = calloc(count / CHAR_BIT + 1, 1);
    if (!currents->gaps)
        return error_no_memory(error);
    currents->fastest = fmax(currents->fastest, hypotf(flow.east, flow.north));
    for (size_t i = 0; i < count; i++) {
        if (isnan(velocities[i].east)) {
            velocities[i] = flow;
            currents->gaps[i / CHAR_BIT] |= (unsigned char)(1U << i % CHAR_BIT);
        }
    }
    return true;
}

struct currents *currents_create_forecast(const struct evoron_field *field, uint64_t fingerprint,
                                          const struct currents_variables *variables,
                                          struct evoron_velocity flow, struct error *error)
{
    struct currents *currents = create(CURRENTS_FORECAST, field, fingerprint, error);
    if (!currents || !fill_gaps(currents, flow, error)) {
        currents_release(currents);
        return NULL;
    }
    currents->variables = *variables;
    return currents;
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
        free(currents->gaps);
        free(currents);
    }
}

enum currents_kind currents_kind(const struct currents *currents)
{
    return currents->kind;
}

const struct currents_variables *currents_variables(const struct currents *currents)
{
    return currents->kind == CURRENTS_FORECAST ? &currents->variables : NULL;
}

const struct evoron_field *currents_field(const struct currents *currents)
{
    return &currents->field;
}

double currents_fastest(const struct currents *currents)
{
    return currents->fastest;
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

static bool is_gap(const struct currents *currents, size_t time, size_t row, size_t column)
{
    size_t i = (time * currents->field.rows + row) * currents->field.columns + column;
    return currents->gaps[i / CHAR_BIT] >> i % CHAR_BIT & 1;
}

static bool have_gap_at_time(const struct currents *currents, struct evoron_point point,
                             size_t time)
{
    const struct evoron_field *field = &currents->field;
    double x = (point.east - field->corner.east) / field->spacing;
    double y = (point.north - field->corner.north) / field->spacing;
    if (x < 0 || x > (double)(field->columns - 1) || y < 0 || y > (double)(field->rows - 1))
        return true;
    size_t west = (size_t)x, east = (size_t)ceil(x), south = (size_t)y, north = (size_t)ceil(y);
    return is_gap(currents, time, south, west) && is_gap(currents, time, south, east) &&
           is_gap(currents, time, north, west) && is_gap(currents, time, north, east);
}

bool currents_have_gap_at(const struct currents *currents, struct evoron_point point, double date)
{
    if (currents->kind != CURRENTS_FORECAST)
        return false;
    const double *times = currents->field.times;
    size_t later = 0;
    while (later + 1 < currents->field.time_count && times[later] < date)
        later++;
    size_t earlier = later > 0 && times[later] > date ? later - 1 : later;
    return have_gap_at_time(currents, point, earlier) && have_gap_at_time(currents, point, later);
}

uint64_t currents_fingerprint(const struct currents *currents)
{
    return currents ? currents->fingerprint : 0;
}
