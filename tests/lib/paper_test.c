#include <math.h>
#include <stdlib.h>

#include "tests/lib/checks.h"
#include "tests/lib/literal.h"

START_TEST(both_vehicles_pay_the_same_all_along_their_border)
{
    for (uint32_t seed = 0; seed < 900; seed++) {
        struct trial trial = papers_trial_from_seed(seed);
        struct evoron_point a = rounded_point(&trial.model, trial.fleet[0]);
        struct evoron_point b = rounded_point(&trial.model, trial.fleet[1]);
        double distance = hypot(a.east - b.east, a.north - b.north);
        struct evoron_border border;
        require(evoron_paper_border(&trial.model, trial.fleet[0], trial.fleet[1], &border) ==
                    (distance > 0 ? EVORON_OK : EVORON_INVALID),
                "seed %u", seed);
        for (int power = -5; power <= 5 && distance > 0; power++) {
            double out = ldexp(distance / 4, power), back = ldexp(distance / 4, -power);
            struct evoron_point point = border.centre;
            point.east += out * border.asymptotes[0].east + back * border.asymptotes[1].east;
            point.north += out * border.asymptotes[0].north + back * border.asymptotes[1].north;
            double gap =
                cost_between(&trial.model, a, point) - cost_between(&trial.model, b, point);
            require(fabs(gap) < 1e-7, "seed %u", seed);
            if (power == 0)
                require(hypot(point.east - border.apex.east, point.north - border.apex.north) <
                            1e-7,
                        "seed %u", seed);
        }
    }
}
END_TEST

START_TEST(a_border_is_a_hyperbola_a_bisector_or_a_half_line)
{
    struct evoron_border border;
    require_ok(evoron_paper_border(&EASTWARD, METRES(0, 0), METRES(6, 8), &border));
    ck_assert_int_eq(border.shape, EVORON_BORDER_HYPERBOLA);
    ck_assert(border.semi_major == 3 && border.semi_minor == 4);
    ck_assert_double_eq_tol(border.apex.east, 4.8, 1e-12);
    require_ok(evoron_paper_border(&EASTWARD, METRES(1, 0), METRES(1, 8), &border));
    ck_assert_int_eq(border.shape, EVORON_BORDER_BISECTOR);
    ck_assert(border.apex.north == 4 && border.asymptotes[1].east == -1);
    require_ok(evoron_paper_border(&EASTWARD, METRES(9, 2), METRES(1, 2), &border));
    ck_assert_int_eq(border.shape, EVORON_BORDER_HALF_LINE);
    ck_assert(border.apex.east == 9 && border.asymptotes[1].east == 1);
}
END_TEST

/* Definition 4: `other` is dominated if it reaches no point of the cell cheaper than (0, 0). */
static bool takes_nothing_more(struct evoron_point peer, struct evoron_point other)
{
    static const double distances[] = {0.01, 0.3, 1, 2, 3, 5, 10, 30, 100, 1e3, 1e4};
    for (int step = -180; step <= 180; step++) {
        double bearing = M_PI * step * abs(step) / (180 * 180);
        for (size_t i = 0; i < COUNT_OF(distances); i++) {
            struct evoron_point point = {distances[i] * cos(bearing), distances[i] * sin(bearing)};
            double own = cost_between(&EASTWARD, (struct evoron_point){0, 0}, point);
            if (own <= cost_between(&EASTWARD, peer, point) + 1e-11 &&
                own > cost_between(&EASTWARD, other, point) + 1e-9)
                return false;
        }
    }
    return true;
}

START_TEST(dominance_meets_its_definition_in_all_four_scenarios)
{
    for (int32_t pair = 0; pair < 625; pair++) {
        struct evoron_position peer = METRES(pair % 5 - 2, pair / 5 % 5 - 2);
        struct evoron_position other = METRES(pair / 25 % 5 - 2, pair / 125 - 2);
        bool dominates, is_valid = (peer.east || peer.north) && (other.east || other.north);
        require(evoron_paper_dominates(&EASTWARD, METRES(0, 0), peer, other, &dominates) ==
                    (is_valid ? EVORON_OK : EVORON_INVALID),
                "pair %d", pair);
        /* On the own line, what is at stake is a half line at equal cost, which has no points. */
        if (is_valid && other.north != 0)
            require(dominates == takes_nothing_more(evoron_position_to_point(peer),
                                                    evoron_position_to_point(other)),
                    "pair %d", pair);
        else if (is_valid)
            require(dominates == literal_dominates(METRES(0, 0), peer, other), "pair %d", pair);
    }
}
END_TEST

START_TEST(algorithms_1_and_2_find_the_graphs_roots)
{
    unsigned compared = 0;
    for (uint32_t seed = 0; seed < 2700; seed++) {
        struct trial trial = papers_trial_from_seed(seed);
        struct evoron_graph *graph = graph_of(&trial.model, trial.fleet, trial.count, 0);
        bool simple[TRIAL_FLEET_MAX], sorted[TRIAL_FLEET_MAX];
        enum evoron_status status =
            evoron_paper_roots(&trial.model, EVORON_ALGORITHM_SIMPLE, trial.fleet[0],
                               trial.fleet + 1, trial.count - 1, simple + 1);
        require(evoron_paper_roots(&trial.model, EVORON_ALGORITHM_SORTED, trial.fleet[0],
                                   trial.fleet + 1, trial.count - 1, sorted + 1) == status,
                "seed %u", seed);
        for (uint32_t key = 1; status == EVORON_OK && key < trial.count; key++)
            require(simple[key] == sorted[key] && !simple[key] == !(root_set(graph) & key_bit(key)),
                    "seed %u", seed);
        compared += status == EVORON_OK;
        evoron_graph_destroy(graph);
    }
    ck_assert_uint_gt(compared, 2000);
}
END_TEST

START_TEST(what_the_paper_does_not_cover_is_refused)
{
    bool is_root;
    ck_assert_int_eq(evoron_paper_roots(&EASTWARD, EVORON_ALGORITHM_SORTED, METRES(0, 0),
                                        &METRES(-5, 0), 1, &is_root),
                     EVORON_INVALID);
    ck_assert_int_eq(evoron_paper_roots(&(struct evoron_model){0}, EVORON_ALGORITHM_SORTED,
                                        METRES(0, 0), &METRES(5, 5), 1, &is_root),
                     EVORON_UNSUPPORTED);
}
END_TEST

Suite *test_suite(void)
{
    return SUITE_OF("paper", both_vehicles_pay_the_same_all_along_their_border,
                    a_border_is_a_hyperbola_a_bisector_or_a_half_line,
                    dominance_meets_its_definition_in_all_four_scenarios,
                    algorithms_1_and_2_find_the_graphs_roots,
                    what_the_paper_does_not_cover_is_refused);
}
