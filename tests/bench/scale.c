/*
 * Usage: scale [LAKE.geojson [METHOD]]
 *
 * Each query among 100, 1,000 and 10,000 scattered vehicles, in the box and on the lake; then an
 * area of growing detail. Every case runs in a process of its own, so that its peak memory shows.
 * The own vehicle moves before each timed query, so no answer comes from a cache unless it says so.
 */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include "daemon/common/input/geojson/geojson.h"
#include "daemon/common/swarm/query/query.h"
#include "proto/rpc/params.h"
#include "tests/bench/stopwatch.h"
#include "tests/support/random.h"

#define REACH 4000.0 /* metres each way from the origin: about the lake's */

/* For a hundred times the vehicles: n log n makes 200 times the work, and n² would make 10,000. */
#define MOST_GROWTH 300

enum {
    TARGETS = 10000,
    SIZES = 3,
    RUNS_MAX = 1000,
};

struct cost {
    double milliseconds, mebibytes;
};

struct question {
    const char *label, *method;
    const char *id;
    enum evoron_metric metric;
    bool has_place, has_targets, is_cached;
};

static const struct question QUESTIONS[] = {
    {.label = "status", .method = "status"},
    {.label = "peers", .method = "peers"},
    {.label = "position", .method = "position"},
    {.label = "flow", .method = "flow"},
    {.label = "neighbours, cached", .method = "neighbours", .is_cached = true},
    {.label = "neighbours", .method = "neighbours"},
    {.label = "cell", .method = "cell"},
    {.label = "cell of a peer", .method = "cell", .id = "v00001"},
    {.label = "partition", .method = "partition"},
    {.label = "partition, by time", .method = "partition", .metric = EVORON_METRIC_TIME},
    {.label = "graph", .method = "graph"},
    {.label = "bounds", .method = "bounds"},
    {.label = "trip", .method = "trip", .has_place = true},
    {.label = "owner", .method = "owner", .has_place = true},
    {.label = "assign 10,000", .method = "assign", .has_targets = true},
};

static const struct plane PLANE = {{.kind = PLACE_GEOGRAPHIC, .lat = 45.758, .lon = -68.794}};

static void require(bool condition, const struct error *error)
{
    if (!condition) {
        fprintf(stderr, "scale: %s\n", error->message);
        exit(EXIT_FAILURE);
    }
}

static double peak_mebibytes(void)
{
    struct rusage usage;
    getrusage(RUSAGE_SELF, &usage);
    return (double)usage.ru_maxrss / 1024;
}

/* True in the child, which must end with leave(). The parent waits for it. */
static bool enter_child(void)
{
    fflush(stdout);
    pid_t child = fork();
    int status = 0;
    if (child != 0 && (child < 0 || waitpid(child, &status, 0) < 0 || status != 0))
        exit(EXIT_FAILURE);
    return child == 0;
}

static void leave(void)
{
    fflush(stdout);
    _exit(EXIT_SUCCESS);
}

static void put(struct view *view, unsigned number, double east, double north)
{
    struct error error;
    struct view_vehicle vehicle = {.has_position = true,
                                   .position = {(int32_t)(east * 1000), (int32_t)(north * 1000)}};
    snprintf(vehicle.id, sizeof vehicle.id, "v%05u", number);
    require(view_put(view, &vehicle, &error), &error);
}

static struct view *scatter(unsigned count, enum evoron_metric metric, struct area *area)
{
    struct random random = {count};
    struct error error;
    struct view_settings settings = {.flow = {.speed = 0.5, .toward = 60},
                                     .metric = metric,
                                     .cruise_speed = metric == EVORON_METRIC_TIME ? 1 : 0,
                                     .area = area};
    struct view *view = view_create("v00000", "evoron", &PLANE, &settings, &error);
    require(view, &error);
    for (unsigned i = 1; i < count; i++) {
        double east = random_between(&random, -REACH, REACH);
        put(view, i, east, random_between(&random, -REACH, REACH));
    }
    put(view, 0, 0, 0);
    return view;
}

static void add_place(struct evoron_params *params, struct random *random)
{
    evoron_params_number(params, "east", random_between(random, -REACH, REACH));
    evoron_params_number(params, "north", random_between(random, -REACH, REACH));
}

static const struct evoron_value *params_for(const struct question *question)
{
    struct random random = {1};
    struct error error;
    struct evoron_params *params = evoron_params_create();
    if (question->id)
        evoron_params_text(params, "id", question->id);
    if (question->has_place)
        add_place(params, &random);
    if (question->has_targets) {
        evoron_params_begin_list(params, "targets");
        for (int i = 0; i < TARGETS; i++) {
            evoron_params_begin_map(params, NULL);
            add_place(params, &random);
            evoron_params_end(params);
        }
        evoron_params_end(params);
    }
    struct evoron_message *message = params_decode(params, &error);
    require(message, &error);
    evoron_params_destroy(params);
    return evoron_message_value(message);
}

/* Prints the median CPU time, the size of the reply, and the peak memory above `baseline`. */
static struct cost measure(struct view *view, const struct question *question, double baseline)
{
    struct query query = {.method = question->method, .params = params_for(question)};
    struct writer writer = {0};
    struct error error;
    require(query_answer(view, &query, &writer, &error), &error);

    /* Reading the clock takes as long as the quickest answers, so those go in batches. */
    unsigned batch = question->is_cached ? 1000 : 1;
    unsigned runs = 0;
    double spent[RUNS_MAX];
    for (double began = cpu_seconds(); runs < RUNS_MAX && cpu_seconds() - began < 0.1; runs++) {
        if (!question->is_cached)
            put(view, 0, runs % 2 ? 0 : 0.5, 0);
        double start = cpu_seconds();
        for (unsigned i = 0; i < batch; i++) {
            writer_reset(&writer);
            require(query_answer(view, &query, &writer, &error), &error);
        }
        spent[runs] = (cpu_seconds() - start) / batch;
    }
    struct cost cost = {median(spent, runs) * 1e3, peak_mebibytes() - baseline};
    printf(" | %8.3f%c %8.1f %5.1f", cost.milliseconds,
           query_weigh(view, &query) == QUERY_LIGHT ? ' ' : '*', (double)writer.size / 1000,
           cost.mebibytes);
    return cost;
}

static void measure_growth(const struct question *question, struct area *area)
{
    struct cost *costs = mmap(NULL, SIZES * sizeof *costs, PROT_READ | PROT_WRITE,
                              MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    require(costs != MAP_FAILED, &(struct error){.message = "out of memory"});
    printf("\n%-18s", question->label);
    for (unsigned i = 0, count = 100; i < SIZES; i++, count *= 10) {
        if (enter_child()) {
            double baseline = peak_mebibytes();
            costs[i] = measure(scatter(count, question->metric, area), question, baseline);
            leave();
        }
    }
    double growth = fmax(costs[SIZES - 1].milliseconds / costs[0].milliseconds,
                         costs[SIZES - 1].mebibytes / costs[0].mebibytes);
    printf(" | %4.0fx %s", growth, growth <= MOST_GROWTH ? "met" : "MISSED");
    munmap(costs, SIZES * sizeof *costs);
}

static void measure_fleets(const char *title, struct area *area, const char *method)
{
    printf("\n%-18s | %24s | %24s | %24s\n%18s", title, "100 vehicles", "1,000", "10,000", "");
    for (int i = 0; i < SIZES; i++)
        printf(" | %8s  %8s %5s", "ms", "reply kB", "MiB");
    for (size_t i = 0; i < sizeof QUESTIONS / sizeof *QUESTIONS; i++)
        if (!method || strcmp(method, QUESTIONS[i].method) == 0)
            measure_growth(&QUESTIONS[i], area);
    printf("\n");
}

/* A round lake with a wavy shore. */
static void write_shore(FILE *file, unsigned points)
{
    fputs("{\"type\": \"Polygon\", \"coordinates\": [[", file);
    for (unsigned i = 0; i <= points; i++) {
        double angle = 2 * M_PI * (i % points) / points;
        double radius = REACH * (0.9 + 0.1 * sin(40 * angle));
        struct place place = plane_unproject(
            &PLANE, (struct evoron_point){radius * cos(angle), radius * sin(angle)});
        fprintf(file, "%s[%.9f,%.9f]", i ? "," : "", place.lon, place.lat);
    }
    fputs("]]}", file);
    fflush(file);
}

static void measure_shore(unsigned points)
{
    struct error error;
    FILE *file = tmpfile();
    if (!file)
        require(error_set(&error, ERROR_SYSTEM, "cannot make a temporary file"), &error);
    write_shore(file, points);
    char path[32];
    snprintf(path, sizeof path, "/proc/self/fd/%d", fileno(file));

    double baseline = peak_mebibytes();
    double start = cpu_seconds();
    struct area *area = area_create(geojson_read(path, NULL, &error), &PLANE, NULL, &error);
    require(area, &error);
    printf("%-18u | %8.3f  %8.1f %5.1f", points, (cpu_seconds() - start) * 1e3,
           (double)ftell(file) / 1000, peak_mebibytes() - baseline);
    struct view *view = scatter(100, EVORON_METRIC_ENERGY, area);
    measure(view, &(struct question){.method = "cell"}, baseline);
    measure(view, &(struct question){.method = "partition"}, baseline);
    printf("\n");
}

int main(int argc, char **argv)
{
    const char *method = argc > 2 ? argv[2] : NULL;
    printf(
        "CPU time, reply size and peak memory, the view's included. From 100 to 10,000 vehicles,\n"
        "neither may grow more than %d times. A * marks what evorond does off its loop.\n",
        MOST_GROWTH);
    measure_fleets("In the box", NULL, method);

    if (argc < 2 || access(argv[1], R_OK) != 0) {
        printf("\nOn the lake: skipped, as its file is absent.\n");
    } else if (enter_child()) {
        struct error error;
        struct area *lake = area_create(geojson_read(argv[1], NULL, &error), &PLANE, NULL, &error);
        require(lake, &error);
        measure_fleets("On the lake", lake, method);
        leave();
    }

    printf("\n%-18s | %24s | %24s | %24s\n", "Points of shore", "loading: ms, file kB, MiB",
           "cell among 100", "partition of 100");
    for (unsigned points = 5000; points <= 500000; points *= 10) {
        if (enter_child()) {
            measure_shore(points);
            leave();
        }
    }
    return EXIT_SUCCESS;
}
