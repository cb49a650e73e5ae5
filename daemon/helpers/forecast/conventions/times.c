#include "daemon/helpers/forecast/conventions/times.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "daemon/common/input/currents/protocol.h"
#include "daemon/common/values/words.h"
#include "daemon/helpers/forecast/conventions/epoch.h"
#include "daemon/helpers/forecast/file/attributes.h"
#include "daemon/helpers/forecast/file/selection.h"
#include "daemon/helpers/forecast/run/caller.h"
#include "daemon/helpers/forecast/run/pool.h"

struct dated_record {
    double seconds;
    size_t index;
};

/* Above 0 for a variable that may hold the times, and higher for a likelier one. */
static int rate(const struct dataset *dataset, const struct variable *variable)
{
    if (!variable_is_numeric(variable) || variable->rank > 1)
        return 0;
    bool is_named = words_include("time ocean_time time_counter valid_time", variable->name) ||
                    strcmp(variable->standard_name, "time") == 0;
    if (!epoch_is_named(variable->units))
        return is_named;
    if (strcmp(variable->standard_name, "forecast_reference_time") == 0)
        return 1;
    bool is_axis = variable->rank == 1 && dataset_axis(dataset, *variable->dimensions) == variable;
    return 2 + is_axis + 2 * is_named;
}

struct time_axis times_find(const struct dataset *dataset, const struct variable *velocity)
{
    enum { SEVERAL_TIMES = 8 }; /* outweighs any rating */
    struct time_axis axis = {NO_DIMENSION, 1, NULL};
    int best = 0;
    DATASET_EACH (variable, dataset) {
        int rating = rate(dataset, variable);
        size_t length = variable->rank == 1 ? variable->lengths[0] : 1;
        bool is_along = variable->rank == 1 && variable_length(velocity, *variable->dimensions);
        if (rating == 0 || (!is_along && length != 1))
            continue;
        rating += length > 1 ? SEVERAL_TIMES : 0;
        if (rating > best)
            axis = (struct time_axis){is_along ? *variable->dimensions : NO_DIMENSION, length,
                                      variable};
        best = rating > best ? rating : best;
    }
    return axis;
}

static bool read_counts(const struct time_axis *axis, const struct variable *variable,
                        double *counts, struct error *error)
{
    struct selection all = selection_along(axis->dimension, 0, axis->length);
    return selection_read(&all, variable, NULL, counts, error);
}

static bool read_epoch(struct epoch *epoch, const struct variable *variable, struct error *error)
{
    /* Files that say "julian" mostly mean the dates as they are written. */
    if (variable_says(variable, "calendar", "julian"))
        caller_warn(
            "the calendar of %s is julian, which is days behind ours, but is read as standard",
            variable->name);
    const char *zone = variable_text(variable, "time_zone");
    if (*zone && !words_include("utc gmt z none 0", zone))
        caller_warn("the time_zone of %s is ignored; a zone belongs after the date in its units",
                    variable->name);
    return epoch_parse(epoch, variable->units, variable_text(variable, "calendar"), error) ||
           error_prefix(error, "%s: ", variable->name);
}

/*
 * A float that counts the days since 1858 is good only to some minutes. Models write at round
 * times, so this finds the roundest step that all of the floats could have come from.
 */
static double find_round_step(const double *counts, size_t length, struct epoch epoch)
{
    static const double STEPS[] = {3600, 1800, 1200, 900, 600, 360, 300, 60};
    for (size_t i = 0; i < sizeof STEPS / sizeof *STEPS; i++) {
        size_t fitting = 0;
        for (; fitting < length; fitting++) {
            double doubt = ldexp(epoch.step, ilogb(fmax(fabs(counts[fitting]), 1)) - 24);
            double seconds = epoch.start + counts[fitting] * epoch.step;
            if (!(fabs(remainder(seconds, STEPS[i])) <= doubt + 1))
                break;
        }
        if (fitting == length)
            return STEPS[i];
    }
    return 1;
}

/* Tools that join files store as doubles what the model wrote as floats. */
static bool were_floats(const struct time_axis *axis, const double *counts)
{
    for (size_t i = 0; i < axis->length; i++)
        if ((float)counts[i] != counts[i])
            return false;
    return axis->variable->type.kind == STORES_FRACTIONS;
}

/* A download that reserves its space first reads as zeros where it has not yet reached. */
static bool ends_in_zeros(const double *counts, size_t length)
{
    bool falls_steadily = length > 2;
    for (size_t i = 1; i < length; i++)
        falls_steadily &= counts[i] < counts[i - 1];
    return length > 1 && counts[length - 1] == 0 && counts[length - 2] >= 0 && !falls_steadily;
}

static bool read_plain(const struct time_axis *axis, double *seconds, struct error *error)
{
    struct epoch epoch;
    if (!read_epoch(&epoch, axis->variable, error) ||
        !read_counts(axis, axis->variable, seconds, error))
        return false;
    if (ends_in_zeros(seconds, axis->length))
        return error_set(error, ERROR_BAD_FILE,
                         "its times end in 0, so the file may be only partly written");
    double step = were_floats(axis, seconds) ? find_round_step(seconds, axis->length, epoch) : 1;
    for (size_t i = 0; i < axis->length; i++)
        seconds[i] = step * round((epoch.start + seconds[i] * epoch.step) / step) - epoch.ahead;
    return true;
}

/* FVCOM also gives its times exactly, as whole days and the milliseconds since midnight. */
static bool read_seconds(const struct dataset *dataset, const struct time_axis *axis,
                         double *seconds, struct error *error)
{
    const struct variable *days = dataset_find(dataset, "Itime");
    const struct variable *milliseconds = dataset_find(dataset, "Itime2");
    struct selection all = selection_along(axis->dimension, 0, axis->length);
    if (!days || !milliseconds || !epoch_is_named(days->units) ||
        !selection_is_spanned(&all, days, NULL) || !selection_is_spanned(&all, milliseconds, NULL))
        return read_plain(axis, seconds, error);

    struct epoch epoch;
    double *within_day = pool_take(axis->length, sizeof *within_day);
    if (!read_epoch(&epoch, days, error) || !read_counts(axis, days, seconds, error) ||
        !read_counts(axis, milliseconds, within_day, error))
        return false;
    for (size_t i = 0; i < axis->length; i++)
        seconds[i] = round(epoch.start + seconds[i] * epoch.step + within_day[i] / 1000);
    return true;
}

static int compare_records(const void *a, const void *b)
{
    const struct dated_record *first = a, *second = b;
    if (first->seconds != second->seconds)
        return first->seconds < second->seconds ? -1 : 1;
    return first->index < second->index ? -1 : 1;
}

static bool check_time(const struct time_axis *axis, size_t index, double seconds,
                       struct error *error)
{
    if (isnan(seconds))
        return error_set(error, ERROR_BAD_FILE,
                         "time %zu of %zu is missing, so the file may be only partly written",
                         index + 1, axis->length);
    return (seconds > FORECAST_TIME_MIN && seconds <= FORECAST_TIME_MAX) ||
           error_set(error, ERROR_BAD_FILE, "time %zu of %zu is not within the years 1 to 9999",
                     index + 1, axis->length);
}

bool times_read(struct forecast_times *times, const struct dataset *dataset,
                const struct time_axis *axis, struct error *error)
{
    *times = (struct forecast_times){.seconds = pool_take(axis->length, sizeof(double)),
                                     .indices = pool_take(axis->length, sizeof(size_t))};
    /* One time holds for ever, so its date need not be known. */
    bool is_undated =
        !axis->variable || (axis->length == 1 && !epoch_is_named(axis->variable->units));
    if (!is_undated && !read_seconds(dataset, axis, times->seconds, error))
        return false;

    struct dated_record *records = pool_take(axis->length, sizeof *records);
    for (size_t i = 0; i < axis->length; i++) {
        if (!check_time(axis, i, times->seconds[i], error))
            return false;
        records[i] = (struct dated_record){times->seconds[i], i};
    }
    qsort(records, axis->length, sizeof *records, compare_records);
    for (size_t i = 0; i < axis->length; i++) {
        if (i + 1 < axis->length && records[i + 1].seconds == records[i].seconds)
            continue;
        times->seconds[times->count] = records[i].seconds;
        times->indices[times->count++] = records[i].index;
    }
    pool_give_back(records);
    return true;
}
