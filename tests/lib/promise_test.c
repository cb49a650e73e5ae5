/* What a compiled program has built into it from the headers, and so can never change. */
#include <stddef.h>

#include "tests/lib/checks.h"

struct promise {
    const char *what;
    double actual, promised;
};

#define PROMISE(what, promised)         \
    {                                   \
#what, (double)(what), promised \
    }

static const struct promise constants[] = {
    PROMISE(EVORON_OK, 0),
    PROMISE(EVORON_NO_MEMORY, 1),
    PROMISE(EVORON_INVALID, 2),
    PROMISE(EVORON_TOO_FAR, 3),
    PROMISE(EVORON_TOO_MANY, 4),
    PROMISE(EVORON_TOO_SLOW, 5),
    PROMISE(EVORON_UNSUPPORTED, 6),
    PROMISE(EVORON_NO_POSITION, 7),
    PROMISE(EVORON_METRIC_ENERGY, 0),
    PROMISE(EVORON_METRIC_TIME, 1),
    PROMISE(EVORON_LOWER_DISK, 0),
    PROMISE(EVORON_LOWER_AUGMENTED, 1),
    PROMISE(EVORON_APPROXIMATION_INNER, 0),
    PROMISE(EVORON_APPROXIMATION_OUTER, 1),
    PROMISE(EVORON_BORDER_HYPERBOLA, 0),
    PROMISE(EVORON_BORDER_BISECTOR, 1),
    PROMISE(EVORON_BORDER_HALF_LINE, 2),
    PROMISE(EVORON_ALGORITHM_SIMPLE, 1),
    PROMISE(EVORON_ALGORITHM_SORTED, 2),
    PROMISE(EVORON_KEY_MAX, 16777215),
    PROMISE(EVORON_NO_KEY, 4294967295),
    PROMISE(EVORON_RANGE, 500000),
    PROMISE(EVORON_RANGE_ON_PLANE, 499480),
    PROMISE(EVORON_SPEED_MIN, 1e-30),
    PROMISE(EVORON_SPEED_MAX, 1e30),
};

/* A field of another type counts as being at -1. */
// NOLINTBEGIN(bugprone-macro-parentheses): a type cannot stand in parentheses.
#define FIELD(name, field, type, offset)                             \
    {                                                                \
#name "." #field,                                            \
            _Generic(((struct name *)NULL)->field, type              \
                     : (double)offsetof(struct name, field), default \
                     : -1),                                          \
            offset                                                   \
    }
// NOLINTEND(bugprone-macro-parentheses)
#define SIZE(name, size) PROMISE(sizeof(struct name), size)

/* Where doubles are aligned to 8 bytes, as on x86-64 and on both kinds of ARM. */
static const struct promise layouts[] = {
    SIZE(evoron_geographic, 16),
    FIELD(evoron_geographic, lat, double, 0),
    FIELD(evoron_geographic, lon, double, 8),

    SIZE(evoron_point, 16),
    FIELD(evoron_point, east, double, 0),
    FIELD(evoron_point, north, double, 8),

    SIZE(evoron_position, 8),
    FIELD(evoron_position, east, int32_t, 0),
    FIELD(evoron_position, north, int32_t, 4),

    SIZE(evoron_box, 32),
    FIELD(evoron_box, min, struct evoron_point, 0),
    FIELD(evoron_box, max, struct evoron_point, 16),

    SIZE(evoron_model, 32),
    FIELD(evoron_model, metric, enum evoron_metric, 0),
    FIELD(evoron_model, flow_speed, double, 8),
    FIELD(evoron_model, flow_toward, double, 16),
    FIELD(evoron_model, cruise_speed, double, 24),

    SIZE(evoron_trip, 32),
    FIELD(evoron_trip, energy, double, 0),
    FIELD(evoron_trip, time, double, 8),
    FIELD(evoron_trip, heading, double, 16),
    FIELD(evoron_trip, speed, double, 24),

    SIZE(evoron_claim, 40),
    FIELD(evoron_claim, key, uint32_t, 0),
    FIELD(evoron_claim, trip, struct evoron_trip, 8),

    SIZE(evoron_edge, 40),
    FIELD(evoron_edge, neighbour, uint32_t, 0),
    FIELD(evoron_edge, has_from, bool, 4),
    FIELD(evoron_edge, has_to, bool, 5),
    FIELD(evoron_edge, from, struct evoron_point, 8),
    FIELD(evoron_edge, to, struct evoron_point, 24),

    SIZE(evoron_vertex, 24),
    FIELD(evoron_vertex, point, struct evoron_point, 0),
    FIELD(evoron_vertex, across, uint32_t, 16),

    SIZE(evoron_order, 2 * sizeof(void *)),
    FIELD(evoron_order, compare, int (*)(void *, uint32_t, uint32_t), 0),
    FIELD(evoron_order, context, void *, sizeof(void *)),

    SIZE(evoron_dominance, 8),
    FIELD(evoron_dominance, parent, uint32_t, 0),
    FIELD(evoron_dominance, child, uint32_t, 4),

    SIZE(evoron_border, 88),
    FIELD(evoron_border, shape, enum evoron_border_shape, 0),
    FIELD(evoron_border, centre, struct evoron_point, 8),
    FIELD(evoron_border, apex, struct evoron_point, 24),
    FIELD(evoron_border, asymptotes[0], struct evoron_point, 40),
    FIELD(evoron_border, semi_major, double, 72),
    FIELD(evoron_border, semi_minor, double, 80),
};

static void require_kept(const struct promise *promises, size_t count)
{
    for (size_t i = 0; i < count; i++)
        ck_assert_msg(promises[i].actual == promises[i].promised, "%s was %g and is now %g",
                      promises[i].what, promises[i].promised, promises[i].actual);
}

START_TEST(constants_keep_their_values)
{
    require_kept(constants, COUNT_OF(constants));
}
END_TEST

START_TEST(structs_keep_their_layouts)
{
    require_kept(layouts, COUNT_OF(layouts));
}
END_TEST

START_TEST(every_status_has_its_own_text_and_so_has_an_unknown_one)
{
    for (enum evoron_status a = EVORON_OK; a <= EVORON_CANCELLED + 1; a++)
        for (enum evoron_status b = EVORON_OK; b < a; b++)
            ck_assert_str_ne(evoron_status_text(a), evoron_status_text(b));
}
END_TEST

Suite *test_suite(void)
{
    return SUITE_OF("promise", constants_keep_their_values, structs_keep_their_layouts,
                    every_status_has_its_own_text_and_so_has_an_unknown_one);
}
