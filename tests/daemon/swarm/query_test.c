/* What every method has in common: its fields, which are a promise, and how it refuses. */
#include <string.h>

#include "tests/daemon/swarm/areas.h"
#include "tests/support/allocation.h"

#define POINT "east north lat lon"
#define CELL "id position neighbours shadowed_by edges polygon area centroid members service"
#define OWNER                                                                               \
    "owner energy time heading speed inside crosses_land held beyond_forecast charge_left " \
    "departure energy_unit runner_up passed_over"
#define FLOW "speed toward source set_by age"
#define PLACE "'east': 10, 'north': 20"

static const struct {
    const char *method, *params, *path, *fields;
} FIELDS[] = {
    {"status", "", "",
     "id swarm version origin position flow metric cruise_speed members timeout "
     "neighbour_timeout links links_omitted radio jobs digest warnings counters engine energy_unit "
     "clearance "
     "resolution currents observer"},
    {"status", "", "origin", "lat lon"},
    {"status", "", "position", POINT},
    {"status", "", "flow", FLOW},
    {"status", "", "counters",
     "packets_sent bytes_sent packets_received packets_rejected graph_insertions graph_deletions "
     "cell_updates"},
    {"peers", "", "", "peers"},
    {"peers", "", "peers.0", "id state address position age charge service observer"},
    {"vehicle", "", "",
     "id speed power hotel_load top_speed exponent battery reserve home abilities charge service "
     "observer"},
    {"lost", "", "", "vehicles"},
    {"zones", "", "", "zones"},
    {"position", "", "", "position age source"},
    {"flow", "", "", FLOW},
    {"flow", PLACE, "", FLOW},
    {"neighbours", "", "", "id neighbours"},
    {"neighbours", "'id': 'v00001'", "neighbours.0", "id position age border"},
    {"cell", "", "", CELL},
    {"cell", "'id': 'v00001'", "edges.0", "neighbour from to"},
    {"cell", "", "centroid", POINT},
    {"station", "", "", "id position metric station cost cost_there energy_unit"},
    {"station", "", "station", POINT},
    {"partition", "", "", "cells"},
    {"partition", "'water': true", "", "water cells"},
    {"partition", "'arrows': true", "", "arrows cells"},
    {"partition", "", "cells.0", CELL},
    {"graph", "", "", "id roots vertices"},
    {"graph", "'edges': true", "", "id roots vertices edges"},
    {"graph", "'id': 'v00001'", "vertices.0", "id in_degree"},
    {"bounds", "", "", "id disk_radius lower lower_augmented neighbours upper inner outer"},
    {"trip", PLACE, "",
     "id energy time heading speed inside crosses_land held beyond_forecast charge_left "
     "departure energy_unit below_reserve route"},
    {"trip", PLACE, "route.0", POINT " time heading speed essential"},
    {"owner", PLACE, "", OWNER " route"},
    {"owner", PLACE ", 'shore_distance': true", "", OWNER " shore_distance route"},
    {"owner", PLACE, "runner_up", "id energy time held"},
    {"plan", "", "", "goal energy energy_unit beyond_forecast plans unplanned"},
    {"plan", "'jobs': []", "plans.0", "id energy time charge_left stops"},
    {"plan", "'id': 'v00001', 'jobs': [{'only': 'v00001', " PLACE "}]", "plans.0.stops.0",
     "job position arrival duration energy late hurried crosses_land route"},
    {"plan", "'jobs': [{'only': 'nobody', " PLACE "}]", "unplanned.0", "job position reason"},
    {"assign", "'targets': []", "", "targets energy_unit"},
    {"assign", "'targets': [{" PLACE "}]", "targets.0", "id " OWNER},
};

static struct view *swarm(bool has_area)
{
    static const struct evoron_point CORNERS[] = {{-2000, -900}, {2000, -900}, {0, 2500}};
    struct random random = {5};
    struct view_settings settings = PAPER;
    settings.area = has_area ? area_with_corners(plane_at(54, 10), CORNERS, 3) : NULL;
    struct view *view = view_on(plane_at(54, 10), "v00000", settings);
    area_release(settings.area);
    scatter(view, 6, 1000, &random);
    put_unplaced(view, "without");
    return view;
}

START_TEST(fields_are_as_promised)
{
    struct view *view = swarm(false);
    assert_words(ask(view, FIELDS[_i].method, params_of("{%s}", FIELDS[_i].params)),
                 FIELDS[_i].path, FIELDS[_i].fields);
    view_destroy(view);
}
END_TEST

START_TEST(every_method_has_its_fields_pinned_and_refuses_unknown_arguments)
{
    struct view *view = swarm(false);
    for (size_t i = 0; query_method_name(i); i++) {
        bool is_pinned = false;
        for (size_t row = 0; row < sizeof FIELDS / sizeof *FIELDS; row++)
            is_pinned |= strcmp(FIELDS[row].method, query_method_name(i)) == 0;
        ck_assert(is_pinned);
        const struct error *error = refusal(view, query_method_name(i), params_of("{'ID': 'a'}"));
        ck_assert_int_eq(error->code, ERROR_BAD_REQUEST);
        assert_contains(error->message, "unknown argument \"ID\"");
    }
    ck_assert_int_eq(refusal(view, "Cell", NULL)->code, ERROR_UNKNOWN_METHOD);
    view_destroy(view);
}
END_TEST

START_TEST(a_point_has_no_latitude_without_an_origin)
{
    struct view *view = view_of("own", PAPER);
    put(view, "own", 1, 2);
    assert_words(ask(view, "status", NULL), "position", "east north");
    ck_assert(is_null_at(ask(view, "status", NULL), "origin"));
    view_destroy(view);
}
END_TEST

START_TEST(digest_is_the_same_in_every_release)
{
    struct view *view = swarm(false);
    ck_assert_str_eq(text_at(ask(view, "status", NULL), "digest"), "08813274c12f5aea");
    view_destroy(view);
}
END_TEST

static const char *const ABOUT_A_VEHICLE[][2] = {
    {"neighbours", ""}, {"cell", ""},   {"station", ""},
    {"graph", ""},      {"bounds", ""}, {"trip", ", " PLACE},
};

START_TEST(the_vehicle_must_be_known_and_have_a_position)
{
    const char *method = ABOUT_A_VEHICLE[_i][0];
    const char *rest = ABOUT_A_VEHICLE[_i][1];
    struct view *view = swarm(false);
    const struct error *error = refusal(view, method, params_of("{'id': 'withuot'%s}", rest));
    ck_assert_int_eq(error->code, ERROR_UNKNOWN_VEHICLE);
    assert_contains(error->message, "did you mean \"without\"?");
    error = refusal(view, method, params_of("{'id': 'without'%s}", rest));
    ck_assert_int_eq(error->code, ERROR_NO_POSITION);
    error = refusal(view, method, params_of("{'id': 7%s}", rest));
    ck_assert_int_eq(error->code, ERROR_BAD_REQUEST);
    view_destroy(view);
}
END_TEST

static const char *const CODES[][3] = {
    {"bad_request", "owner", "{}"},
    {"unknown_method", "launch", "{}"},
    {"unknown_vehicle", "cell", "{'id': 'other'}"},
    {"no_position", "cell", "{}"},
    {"unsupported", "graph", "{}"},
    {"too_large", "owner", "{'east': 6e5, 'north': 0}"},
};

START_TEST(error_codes_are_as_promised)
{
    struct view *view = view_of("own", metric_settings(1, 0));
    const struct error *error = refusal(view, CODES[_i][1], params_of("%s", CODES[_i][2]));
    ck_assert_str_eq(error_code_name(error->code), CODES[_i][0]);
    view_destroy(view);
}
END_TEST

/* Returns whether an allocation was failed. */
static bool try_short_of_memory(bool has_area, const struct query *query, unsigned passing,
                                const struct evoron_value *expected)
{
    struct view *view = swarm(has_area);
    struct writer writer = {0};
    struct error error;
    allocation_fail_after(passing);
    bool is_answered = query_answer(view, query, &writer, &error);
    bool was_failed = allocation_restore();
    if (is_answered)
        ck_assert(is_same_tree(decoded(&writer), expected));
    else
        assert_contains(error.message, "out of memory");
    ck_assert(is_same_tree(ask(view, query->method, query->params), expected));
    writer_free(&writer);
    view_destroy(view);
    return was_failed;
}

START_TEST(a_query_without_memory_fails_cleanly)
{
    struct query query = {FIELDS[_i].method, params_of("{%s}", FIELDS[_i].params), .now = NOW};
    for (int has_area = 0; has_area < 2; has_area++) {
        struct view *view = swarm(has_area);
        const struct evoron_value *expected = ask(view, query.method, query.params);
        view_destroy(view);
        for (unsigned passing = 0; try_short_of_memory(has_area, &query, passing, expected);)
            passing++;
    }
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite =
        SUITE_OF("query", every_method_has_its_fields_pinned_and_refuses_unknown_arguments,
                 a_point_has_no_latitude_without_an_origin, digest_is_the_same_in_every_release);
    SUITE_ADD_ROWS(suite, fields_are_as_promised, FIELDS);
    SUITE_ADD_ROWS(suite, error_codes_are_as_promised, CODES);
    SUITE_ADD_ROWS(suite, the_vehicle_must_be_known_and_have_a_position, ABOUT_A_VEHICLE);
    SUITE_ADD_ROWS(suite, a_query_without_memory_fails_cleanly, FIELDS);
    return suite;
}
