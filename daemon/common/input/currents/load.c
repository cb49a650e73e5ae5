#include "daemon/common/input/currents/load.h"

#include <math.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "daemon/common/input/currents/gaps.h"
#include "daemon/common/input/currents/process.h"
#include "daemon/common/input/currents/sniff.h"
#include "daemon/common/input/tides/tide_table.h"

/* A vehicle a little outside the water still meets the forecast on its way in. */
#define WINDOW_MARGIN_SHARE 0.05
/* A smaller share is within the error of measuring it, and would be printed as 0 %. */
#define GAP_SHARE_MIN 0.005

static struct evoron_box window_round(const struct multipolygon *water)
{
    if (!water)
        return (struct evoron_box){{-EVORON_RANGE, -EVORON_RANGE}, {EVORON_RANGE, EVORON_RANGE}};
    struct evoron_box box = multipolygon_box(water);
    double margin =
        WINDOW_MARGIN_SHARE * fmax(box.max.east - box.min.east, box.max.north - box.min.north);
    return (struct evoron_box){{box.min.east - margin, box.min.north - margin},
                               {box.max.east + margin, box.max.north + margin}};
}

static void write_order(struct forecast_order *order, const struct currents_request *request,
                        bool wants_field)
{
    memset(order, 0, sizeof *order); /* its padding is sent too */
    order->depth = request->settings->depth;
    order->unit = request->settings->unit;
    memcpy(order->variables, request->settings->variables, sizeof order->variables);
    order->wants_field = wants_field;
    order->wants_shore = !request->water;
    order->has_window = request->plane.origin.kind != PLACE_NONE;
    order->origin =
        (struct evoron_geographic){request->plane.origin.lat, request->plane.origin.lon};
    order->window = window_round(request->water);
}

static bool has_changed(int file, const struct stat *before)
{
    struct stat after;
    return fstat(file, &after) != 0 || after.st_size != before->st_size ||
           after.st_mtim.tv_sec != before->st_mtim.tv_sec ||
           after.st_mtim.tv_nsec != before->st_mtim.tv_nsec;
}

/* Closes the file. */
static bool ask_helper(struct forecast_answer *answer, int file,
                       const struct currents_request *request, bool wants_field,
                       const struct reporter *reporter, struct error *error)
{
    const char *path = request->settings->file;
    struct forecast_order order;
    write_order(&order, request, wants_field);
    struct stat before = {0};
    fstat(file, &before);

    *answer = (struct forecast_answer){0};
    struct forecast_process process;
    bool done = process_start(&process, file, &order, request->cancel, error);
    if (done) {
        done = answer_read(answer, process_source(&process), &order, path, reporter, error);
        process_end(&process);
    }
    if (has_changed(file, &before)) {
        answer_free(answer);
        done = error_set(error, ERROR_BAD_FILE,
                         "the file changed while it was being read; write it under another name, "
                         "and rename it once it is whole");
    }
    close(file);
    return done || error_prefix(error, "%s: ", path);
}

static bool warn_of_gaps(const struct forecast_answer *answer,
                         const struct currents_request *request, const struct reporter *reporter,
                         struct error *error)
{
    double share = 0;
    if (request->water && !gaps_measure(answer, request->water, &share, error))
        return false;
    if (share > GAP_SHARE_MIN)
        reporter_warn(reporter, "%s: %.0f %% of the water has no forecast, so flow applies there",
                      request->settings->file, 100 * share);
    return true;
}

static struct currents *load_forecast(int file, const struct currents_request *request,
                                      struct chart **shore, const struct reporter *reporter,
                                      struct error *error)
{
    if (request->plane.origin.kind == PLACE_NONE) {
        close(file);
        error_format(error, ERROR_BAD_FILE, "%s: a forecast needs an origin",
                     request->settings->file);
        return NULL;
    }
    struct forecast_answer answer;
    if (!ask_helper(&answer, file, request, true, reporter, error) ||
        !warn_of_gaps(&answer, request, reporter, error)) {
        answer_free(&answer);
        return NULL;
    }
    struct evoron_field field = {
        .corner = answer.grid.corner,
        .spacing = answer.grid.spacing,
        .columns = answer.grid.columns,
        .rows = answer.grid.rows,
        .time_count = (size_t)answer.grid.time_count,
        .times = answer.times,
        .velocities = answer.velocities,
    };
    struct currents *currents = currents_create_forecast(&field, answer.grid.fingerprint,
                                                         &answer.variables, request->flow, error);
    if (currents)
        *shore = answer.shore;
    else
        chart_destroy(answer.shore);
    return currents;
}

struct currents *currents_load(const struct currents_request *request, struct chart **shore,
                               const struct reporter *reporter, struct error *error)
{
    const struct currents_settings *settings = request->settings;
    *shore = NULL;
    int forecast;
    if (!sniff_currents(settings->file, &forecast, error))
        return NULL;
    if (forecast >= 0)
        return load_forecast(forecast, request, shore, reporter, error);
    return tide_table_read(settings->file, settings->unit, reporter, error);
}

struct chart *currents_load_shore(const struct currents_settings *settings,
                                  const struct plane *plane, const struct reporter *reporter,
                                  struct error *error)
{
    int forecast;
    if (!sniff_currents(settings->file, &forecast, error))
        return NULL;
    if (forecast < 0) {
        error_format(
            error, ERROR_BAD_FILE,
            "%s: not a NetCDF, GRIB or S-111 file on disk, and only a forecast has a shore",
            settings->file);
        return NULL;
    }
    struct currents_request request = {.settings = settings, .plane = *plane};
    struct forecast_answer answer;
    return ask_helper(&answer, forecast, &request, false, reporter, error) ? answer.shore : NULL;
}
