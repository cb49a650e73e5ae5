/* status, peers, position and flow. */
#include <string.h>

#include "tests/daemon/swarm/asking.h"

static struct view *mixed_swarm(void)
{
    struct error error;
    struct view *view = view_on(plane_at(54, 10), "own", PAPER);
    const struct view_vehicle vehicles[] = {
        {.id = "own", .has_position = true, .fixed_at = 9, .source = "gpsd"},
        {.id = "éider",
         .address = {.host[15] = 1, .host_size = 16, .port = 7766},
         .has_position = true,
         .position = {0, 50000}},
        {.id = "diver", .held = true, .has_position = true, .position = {0, -1500}, .fixed_at = 4},
        {.id = "Zed"},
    };
    for (size_t i = 0; i < 4; i++)
        ck_assert(view_put(view, &vehicles[i], &error));
    return view;
}

START_TEST(peers_are_the_others_in_bytewise_order)
{
    struct view *view = mixed_swarm();
    const struct evoron_value *peers = at(ask(view, "peers", NULL), "peers");
    assert_words(peers, "", "Zed diver éider");
    ck_assert(is_null_at(peers, "0.position") && is_null_at(peers, "0.age"));
    ck_assert_str_eq(text_at(peers, "1.state"), "held");
    ck_assert_double_eq(number_at(peers, "1.position.north"), -1.5);
    ck_assert_double_eq(number_at(peers, "1.age"), 6);
    ck_assert_str_eq(text_at(peers, "2.state"), "alive");
    ck_assert_str_eq(text_at(peers, "2.address"), "[::1]:7766");
    /* A degree of latitude is 111,304.96 m there. */
    ck_assert_double_eq_tol(number_at(peers, "2.position.lat"), 54 + 50 / 111304.96, 1e-9);
    view_destroy(view);
}
END_TEST

START_TEST(a_held_peer_keeps_its_water_but_is_not_live)
{
    struct view *view = mixed_swarm();
    ck_assert_double_eq(number_at(ask(view, "status", NULL), "members"), 3);
    assert_words(ask(view, "partition", NULL), "cells", "diver own éider");
    view_remove(view, "diver");
    ck_assert_double_eq(number_at(ask(view, "status", NULL), "members"), 3);
    view_destroy(view);
}
END_TEST

START_TEST(position_has_its_age_and_source)
{
    struct view *view = mixed_swarm();
    const struct evoron_value *position = ask(view, "position", NULL);
    ck_assert_double_eq_tol(number_at(position, "position.lon"), 10, 1e-12);
    ck_assert_double_eq(number_at(position, "age"), 1);
    ck_assert_str_eq(text_at(position, "source"), "gpsd");
    put_unplaced(view, "own");
    position = ask(view, "position", NULL);
    ck_assert(is_null_at(position, "position") && is_null_at(position, "age") &&
              is_null_at(position, "source"));
    view_destroy(view);
}
END_TEST

START_TEST(flow_says_who_set_it)
{
    struct error error;
    struct view *view = mixed_swarm();
    const struct evoron_value *flow = ask(view, "flow", NULL);
    ck_assert_str_eq(text_at(flow, "source"), "config");
    ck_assert(is_null_at(flow, "set_by") && is_null_at(flow, "age"));

    struct view_settings settings = {.flow = {1.5, 200, "Zed", 7}};
    ck_assert(view_configure(view, &settings, &error));
    flow = ask(view, "flow", NULL);
    ck_assert(number_at(flow, "speed") == 1.5 && number_at(flow, "toward") == 200);
    ck_assert_str_eq(text_at(flow, "source"), "set");
    ck_assert_str_eq(text_at(flow, "set_by"), "Zed");
    ck_assert_double_eq(number_at(flow, "age"), 3);
    ck_assert(is_same_tree(at(ask(view, "status", NULL), "flow"), flow));
    view_destroy(view);
}
END_TEST

static const char *digest_of(struct view *view)
{
    return text_at(ask(view, "status", NULL), "digest");
}

START_TEST(digest_covers_members_and_settings_but_not_positions)
{
    struct error error;
    struct view *view = view_of("a", PAPER);
    struct view *other = view_of("bc", PAPER);
    put(view, "bc", 1, 2);
    put_unplaced(other, "a");
    ck_assert_str_eq(digest_of(view), digest_of(other));
    ck_assert(view_put(other, &(struct view_vehicle){.id = "a", .held = true}, &error));
    ck_assert_str_ne(digest_of(view), digest_of(other));
    put_unplaced(other, "a");

    for (int metric = 0; metric < METRIC_COUNT; metric++) {
        struct view_settings settings = metric_settings(metric, metric ? 90 : 91);
        ck_assert(view_configure(other, &settings, &error));
        ck_assert_str_ne(digest_of(view), digest_of(other));
    }
    view_destroy(other);
    other = view_of("ab", PAPER);
    put_unplaced(other, "c");
    ck_assert_str_ne(digest_of(view), digest_of(other));
    view_destroy(other);
    other = view_on(plane_at(0, 0), "a", PAPER);
    put_unplaced(other, "bc");
    ck_assert_str_ne(digest_of(view), digest_of(other));
    view_destroy(other);
    view_destroy(view);
}
END_TEST

START_TEST(a_shadowed_vehicle_is_warned)
{
    struct error error;
    struct view *view = view_of("own", PAPER);
    put(view, "own", 0, 0);
    put(view, "ahead", -100, 0);
    const char *warning = text_at(ask(view, "status", NULL), "warnings.0");
    assert_contains(warning, "shadowed by ahead, which is straight upstream");
    assert_contains(warning, "cruise_speed above 0");

    struct view_settings hotel_load = metric_settings(1, 90);
    ck_assert(view_configure(view, &hotel_load, &error));
    ck_assert_uint_eq(count_at(ask(view, "status", NULL), "warnings"), 0);
    put(view, "ahead", 0, 0);
    assert_contains(text_at(ask(view, "status", NULL), "warnings.0"), "on the same spot");
    view_destroy(view);
}
END_TEST

static void write_warning(void *context, struct writer *writer)
{
    writer_text(writer, NULL, context);
}

static void write_counter(void *context, struct writer *writer)
{
    writer_integer(writer, "packets_sent", (int64_t)strlen(context));
}

static void write_links(void *context, struct writer *writer)
{
    writer_integer(writer, "links_omitted", (int64_t)strlen(context));
}

START_TEST(a_daemon_adds_its_share)
{
    char warning[] = "alone";
    struct query_host host = {7.5, 2.5, write_warning, write_counter, write_links, NULL, warning};
    struct view *view = mixed_swarm();
    struct writer writer = {0};
    struct error error;
    ck_assert(
        query_answer(view, &(struct query){.method = "status", .host = &host}, &writer, &error));
    const struct evoron_value *status = decoded(&writer);
    assert_words(status, "warnings", "alone");
    ck_assert_double_eq(number_at(status, "timeout"), 7.5);
    ck_assert_double_eq(number_at(status, "neighbour_timeout"), 2.5);
    ck_assert_double_eq(number_at(status, "links_omitted"), 5);
    ck_assert_double_eq(number_at(status, "counters.packets_sent"), 5);
    assert_contains(refusal(view, "status", params_of("{'id': 'Zed'}"))->message, "only its own");
    writer_free(&writer);
    view_destroy(view);
}
END_TEST

static double much_later(void)
{
    return 1e6;
}

START_TEST(an_age_includes_the_time_that_the_answer_took)
{
    struct view *view = mixed_swarm();
    struct query query = {.method = "position", .read_clock = much_later};
    struct writer writer = {0};
    struct error error;
    ck_assert(query_answer(view, &query, &writer, &error));
    ck_assert_double_gt(number_at(decoded(&writer), "age"), 9e5);
    writer_free(&writer);
    view_destroy(view);
}
END_TEST

START_TEST(a_fleet_is_seen_from_any_of_its_vehicles)
{
    struct view *view = view_of(NULL, PAPER);
    put(view, "a", 0, 0);
    put(view, "b", 100, 0);
    const struct evoron_value *from_b = params_of("{'id': 'b'}");
    assert_words(ask(view, "peers", NULL), "peers", "a b");
    assert_words(ask(view, "peers", from_b), "peers", "a");
    ck_assert(is_null_at(ask(view, "status", NULL), "id"));
    ck_assert_uint_eq(count_at(ask(view, "status", from_b), "warnings"), 1);
    ck_assert_double_eq(number_at(ask(view, "position", from_b), "position.east"), 100);
    assert_contains(refusal(view, "cell", NULL)->message, "give the id");
    view_destroy(view);
}
END_TEST

Suite *test_suite(void)
{
    return SUITE_OF("status", peers_are_the_others_in_bytewise_order,
                    a_held_peer_keeps_its_water_but_is_not_live, position_has_its_age_and_source,
                    flow_says_who_set_it, digest_covers_members_and_settings_but_not_positions,
                    a_shadowed_vehicle_is_warned, a_daemon_adds_its_share,
                    an_age_includes_the_time_that_the_answer_took,
                    a_fleet_is_seen_from_any_of_its_vehicles);
}
