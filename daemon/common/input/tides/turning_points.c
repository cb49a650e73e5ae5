#include "daemon/common/input/tides/turning_points.h"

#include <math.h>

#define HOUR 3600.0
/* A tide turns about every three hours. Where it comes once a day, a quarter of it may take ten. */
#define MEAN_GAP_MIN (1.5 * HOUR)
#define GAP_MAX (13 * HOUR)
/* NOAA gives a trace of current at slack water. */
#define SLACK_SHARE 0.05
/* A table may lack a row here and there. */
#define TURNING_SHARE_MIN 0.9

static double dot(struct evoron_velocity a, struct evoron_velocity b)
{
    return (double)a.east * b.east + (double)a.north * b.north;
}

static bool is_slack(const struct tide_row *rows, size_t count, size_t i)
{
    struct evoron_velocity own = rows[i].velocity;
    struct evoron_velocity before = rows[i > 0 ? i - 1 : i].velocity,
                           after = rows[i + 1 < count ? i + 1 : i].velocity;
    return rows[i].says_slack || dot(own, own) <= SLACK_SHARE * SLACK_SHARE *
                                                      fmax(dot(before, before), dot(after, after));
}

/* Along its own direction the current is greater than on both sides, or less than on both. */
static bool is_extreme(const struct tide_row *row)
{
    double own = dot(row->velocity, row->velocity);
    return (own - dot(row->velocity, row[-1].velocity)) *
               (own - dot(row->velocity, row[1].velocity)) >
           0;
}

enum table_kind turning_points_judge(const struct tide_row *rows, size_t count, bool is_tidal)
{
    size_t slacks = 0, turning = 0, gaps = 0;
    double seconds = 0;
    bool is_on_hours = true;
    for (size_t i = 0; i < count; i++) {
        slacks += is_slack(rows, count, i);
        turning += i == 0 || i + 1 == count || is_slack(rows, count, i) || is_extreme(&rows[i]);
        double gap = i > 0 ? rows[i].time - rows[i - 1].time : INFINITY;
        if (gap <= GAP_MAX) {
            gaps++;
            seconds += gap;
            is_on_hours &= fmod(gap, HOUR) == 0;
        }
    }
    if (gaps == 0 || seconds < MEAN_GAP_MIN * (double)gaps ||
        (double)turning < TURNING_SHARE_MIN * (double)count)
        return TABLE_OF_SAMPLES;
    if (is_tidal)
        return TABLE_OF_TURNING_POINTS;
    /* Without the words it takes a whole tide to tell, in which about every other row is slack. */
    if (count < 4 || 3 * slacks < count || 3 * slacks > 2 * count)
        return is_on_hours || count < 3 ? TABLE_OF_SAMPLES : TABLE_OF_EITHER;
    return is_on_hours ? TABLE_OF_EITHER : TABLE_OF_TURNING_POINTS;
}

/* The current changes fastest at slack water, and not at all at its greatest. */
static double share_of_change(double share_of_time, bool is_from_slack, bool is_to_slack)
{
    if (is_from_slack)
        return sin(M_PI_2 * share_of_time);
    return is_to_slack ? 1 - cos(M_PI_2 * share_of_time) : (1 - cos(M_PI * share_of_time)) / 2;
}

size_t turning_points_join(const struct tide_row *rows, size_t count, struct tide_row *joined)
{
    size_t made = 0;
    for (size_t i = 0; i + 1 < count; i++) {
        struct tide_row from = joined[made++] = rows[i], to = rows[i + 1];
        double gap = to.time - from.time;
        for (int step = 1;
             gap >= TURNING_POINTS_STEPS && gap <= GAP_MAX && step < TURNING_POINTS_STEPS; step++) {
            double share = (double)step / TURNING_POINTS_STEPS;
            double change =
                share_of_change(share, is_slack(rows, count, i), is_slack(rows, count, i + 1));
            joined[made++] = (struct tide_row){
                .time = from.time + share * gap,
                .velocity = {
                    (float)(from.velocity.east + change * (to.velocity.east - from.velocity.east)),
                    (float)(from.velocity.north +
                            change * (to.velocity.north - from.velocity.north))}};
        }
    }
    joined[made++] = rows[count - 1];
    return made;
}
