#include "daemon/helpers/web/feed/poller.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "daemon/common/invocation/terminal.h"
#include "daemon/common/render/tree.h"
#include "daemon/helpers/web/feed/layers.h"
#include "daemon/helpers/web/feed/memstream.h"

/* Seconds. */
static const double SWARM_PERIOD = 0.2;   /* with the page's own, well within a second */
static const double GLANCE_PERIOD = 0.02; /* between looks at the board, which cost no question */
static const double RETRY_DELAY = 1;
static const double LAP_PAUSE = 1; /* lets every page read the last stations of a lap */

/* The most of its time that a daemon spends on each kind of question. It has a vehicle to serve. */
static const double SWARM_SHARE = 0.1, CELLS_SHARE = 0.25, STATIONS_SHARE = 0.1;

struct surveyor {
    struct board *board;
    struct inquiry inquiry;
};

/* A fleet file has no other work, but a click on the map must get its turn at it. */
static void rest(const struct surveyor *surveyor, double began, double share, double period)
{
    static const double FILE_SHARE = 0.9;
    double worked = terminal_now() - began;
    double owed = worked / (surveyor->board->is_timeless ? FILE_SHARE : share) - worked;
    threads_sleep(fmax(surveyor->inquiry.is_unanswered ? 0 : owed, period - worked));
}

static uint64_t hash_text(uint64_t hash, const char *text)
{
    return board_hash(hash, text, strlen(text) + 1);
}

static uint64_t hash_position(uint64_t hash, const struct evoron_value *vehicle)
{
    struct evoron_point at = tree_point(tree_get(vehicle, "position"));
    return board_hash(hash, &at, sizeof at);
}

/* The digest stands for the members, the area and the settings. */
static sheet_basis water_basis(const struct evoron_value *status)
{
    return hash_text(NO_BASIS, tree_text(status, "digest"));
}

static sheet_basis arrows_basis(const struct evoron_value *status)
{
    double date = tree_number(tree_get(status, "currents"), "date");
    return board_hash(water_basis(status), &date, sizeof date);
}

static sheet_basis swarm_basis(const struct roll_call *roll)
{
    const struct evoron_value *status = evoron_message_value(roll->status);
    const struct evoron_value *peers = tree_get(evoron_message_value(roll->peers), "peers");
    sheet_basis basis = hash_position(arrows_basis(status), status);
    TREE_EACH (peer, peers)
        basis = hash_position(basis, peer.value);
    return basis;
}

/* Call end_roll() whatever the result. */
static bool call_roll(struct inquiry *inquiry, struct roll_call *roll)
{
    *roll = (struct roll_call){.status = inquiry_ask(inquiry, "status", NULL)};
    if (roll->status)
        roll->peers = inquiry_ask(inquiry, "peers", NULL);
    if (!roll->peers || upstream_is_file(inquiry->upstream))
        return roll->peers != NULL;
    roll->position = inquiry_ask(inquiry, "position", NULL);
    return roll->position != NULL;
}

static void end_roll(struct roll_call *roll)
{
    evoron_message_destroy(roll->status);
    evoron_message_destroy(roll->peers);
    evoron_message_destroy(roll->position);
}

static void post_failure(struct surveyor *surveyor, enum sheet_kind kind, sheet_basis basis)
{
    const struct inquiry *inquiry = &surveyor->inquiry;
    board_post(surveyor->board, kind, sheets_failure(inquiry->code, inquiry->error.message), basis);
}

static void survey_swarm(struct surveyor *surveyor)
{
    struct board *board = surveyor->board;
    const struct options *options = surveyor->inquiry.upstream->answerer->options;
    double began = terminal_now();
    if (!board->is_timeless || board_basis(board, SHEET_SWARM) == NO_BASIS) {
        struct roll_call roll;
        if (call_roll(&surveyor->inquiry, &roll))
            board_post(board, SHEET_SWARM, sheets_swarm(&roll, options), swarm_basis(&roll));
        else
            post_failure(surveyor, SHEET_SWARM, NO_BASIS);
        end_roll(&roll);
    }
    /* Not by its share after a stall, or the page would take the rest for a lost daemon. */
    double worked = fmin(terminal_now() - began, SWARM_PERIOD);
    rest(surveyor, terminal_now() - worked, SWARM_SHARE, SWARM_PERIOD);
}

/* Gives the basis that the sheet should have, or NO_BASIS, after a pause, if it needs no work. */
static sheet_basis due_basis(struct board *board, enum sheet_kind kind)
{
    sheet_basis basis = board_basis(board, SHEET_SWARM);
    if (basis != NO_BASIS && basis != board_basis(board, kind))
        return basis;
    threads_sleep(GLANCE_PERIOD);
    return NO_BASIS;
}

static bool post_partition(struct surveyor *surveyor, const struct evoron_value *status,
                           sheet_basis basis)
{
    struct board *board = surveyor->board;
    bool wants_water = board_basis(board, SHEET_WATER) != water_basis(status);
    bool wants_arrows = board_basis(board, SHEET_ARROWS) != arrows_basis(status);
    struct evoron_params *params = evoron_params_create();
    if (!params)
        return false;
    evoron_params_bool(params, "water", wants_water);
    if (wants_arrows && tree_get(status, "currents")) /* which a daemon of 1.0 never has */
        evoron_params_bool(params, "arrows", true);
    struct evoron_message *reply = inquiry_ask(&surveyor->inquiry, "partition", params);
    evoron_params_destroy(params);
    if (!reply)
        return false;

    const struct evoron_value *partition = evoron_message_value(reply);
    if (wants_water)
        board_post(board, SHEET_WATER, sheets_water(partition), water_basis(status));
    if (wants_arrows)
        board_post(board, SHEET_ARROWS, sheets_arrows(partition), arrows_basis(status));
    board_post(board, SHEET_CELLS, sheets_cells(partition), basis);
    evoron_message_destroy(reply);
    return true;
}

static void survey_cells(struct surveyor *surveyor)
{
    sheet_basis basis = due_basis(surveyor->board, SHEET_CELLS);
    if (basis == NO_BASIS)
        return;
    double began = terminal_now();
    struct evoron_message *status = inquiry_ask(&surveyor->inquiry, "status", NULL);
    bool posted = status && post_partition(surveyor, evoron_message_value(status), basis);
    evoron_message_destroy(status);
    if (!posted && !surveyor->inquiry.is_unanswered)
        post_failure(surveyor, SHEET_CELLS, basis);
    rest(surveyor, began, CELLS_SHARE, 0);
    if (!posted)
        threads_sleep(RETRY_DELAY);
}

/* The stations found so far in one round of the vehicles. A page keeps those of the last. */
struct station_lap {
    struct draft found;
    double posted_at;
};

static void post_lap(struct surveyor *surveyor, struct station_lap *lap, sheet_basis basis)
{
    char *json;
    if (fflush(lap->found.out) == 0 && asprintf(&json, "[%s]", lap->found.text) > 0)
        board_post(surveyor->board, SHEET_STATIONS, json, basis);
    lap->posted_at = terminal_now();
}

/* False if it is no use to ask for the next. */
static bool add_station(struct surveyor *surveyor, struct station_lap *lap,
                        const struct evoron_value *vehicle)
{
    struct inquiry *inquiry = &surveyor->inquiry;
    struct evoron_params *params = evoron_params_create();
    if (!params)
        return false;
    board_await_reader(surveyor->board);
    double began = terminal_now();
    evoron_params_text(params, "id", tree_id(vehicle));
    struct evoron_message *reply = inquiry_ask(inquiry, "station", params);
    if (ftell(lap->found.out) > 0)
        putc(',', lap->found.out);
    sheets_print_station(lap->found.out, tree_id(vehicle), evoron_message_value(reply));
    evoron_message_destroy(reply);
    evoron_params_destroy(params);

    if (terminal_now() - lap->posted_at > SWARM_PERIOD)
        post_lap(surveyor, lap, NO_BASIS);
    rest(surveyor, began, STATIONS_SHARE, 0);
    return !inquiry->is_unanswered && strcmp(inquiry->code, "unknown_method") != 0;
}

static void run_lap(struct surveyor *surveyor, const struct roll_call *roll)
{
    const struct evoron_value *peers = tree_get(evoron_message_value(roll->peers), "peers");
    struct station_lap lap = {0};
    if (!draft_begin(&lap.found))
        return;
    bool going = !roll->position || add_station(surveyor, &lap, evoron_message_value(roll->status));
    TREE_EACH (peer, peers)
        going = going && add_station(surveyor, &lap, peer.value);
    post_lap(surveyor, &lap, surveyor->inquiry.is_unanswered ? NO_BASIS : swarm_basis(roll));
    free(draft_end(&lap.found));
}

static void survey_stations(struct surveyor *surveyor)
{
    if (due_basis(surveyor->board, SHEET_STATIONS) == NO_BASIS)
        return;
    if (board_basis(surveyor->board, SHEET_CELLS) == NO_BASIS) {
        threads_sleep(SWARM_PERIOD); /* The map is drawn first. */
        return;
    }
    struct roll_call roll;
    if (call_roll(&surveyor->inquiry, &roll))
        run_lap(surveyor, &roll);
    end_roll(&roll);
    threads_sleep(LAP_PAUSE);
}

static _Noreturn void repeat(struct board_survey *survey, void (*step)(struct surveyor *surveyor))
{
    struct surveyor surveyor = {&survey->board, {.upstream = survey->upstream}};
    for (;;) {
        board_await_reader(&survey->board);
        step(&surveyor);
    }
}

static void *run_swarm(void *survey)
{
    repeat(survey, survey_swarm);
}

static void *run_cells(void *survey)
{
    repeat(survey, survey_cells);
}

static void *run_stations(void *survey)
{
    repeat(survey, survey_stations);
}

bool survey_start(struct board_survey *survey, struct upstream *upstream, struct error *error)
{
    survey->upstream = upstream;
    board_init(&survey->board, upstream_is_file(upstream));
    return threads_start(run_swarm, survey, error) && threads_start(run_cells, survey, error) &&
           threads_start(run_stations, survey, error);
}
