/* Any bytes as the answer of the helper that reads forecasts. What is taken must be fit for use. */
#include <assert.h>
#include <math.h>
#include <string.h>

#include "daemon/common/input/currents/gaps.h"
#include "tests/fuzz/fuzz.h"

struct unread_bytes {
    const uint8_t *data;
    size_t size;
};

static bool take(void *context, void *data, size_t size, struct error *error)
{
    struct unread_bytes *unread = context;
    if (size > unread->size)
        return error_set(error, ERROR_BAD_FILE, "the answer ends early");
    memcpy(data, unread->data, size);
    *unread = (struct unread_bytes){unread->data + size, unread->size - size};
    return true;
}

static void check_field(struct forecast_answer *answer)
{
    struct multipolygon water = {0};
    multipolygon_begin_ring(&water, false);
    multipolygon_add(&water, (struct evoron_point){-100, -100});
    multipolygon_add(&water, (struct evoron_point){100, -100});
    multipolygon_add(&water, (struct evoron_point){0, 100});
    multipolygon_end_ring(&water);
    double share = -1;
    bool is_measured = gaps_measure(answer, &water, &share, &(struct error){0});
    assert(is_measured && share > -1e-6 && share < 1 + 1e-6);
    multipolygon_free(&water);

    const struct forecast_grid *grid = &answer->grid;
    struct evoron_field field = {
        grid->corner,  grid->spacing,     grid->columns, grid->rows, (size_t)grid->time_count,
        answer->times, answer->velocities};
    struct currents *currents = currents_create_forecast(
        &field, 1, &answer->variables, (struct evoron_velocity){0, 0}, &(struct error){0});
    answer->times = NULL;
    answer->velocities = NULL;
    assert(currents && evoron_field_check(currents_field(currents)) == EVORON_OK);
    assert(currents_have_gap_at(currents, (struct evoron_point){field.corner.east - 1, 0}, 0));
    currents_release(currents);
}

static void check_shore(const struct chart *shore)
{
    for (size_t i = 0; i < shore->polygon_count; i++) {
        assert(shore->polygons[i].ring_count > 0);
        for (size_t j = 0; j < shore->polygons[i].ring_count; j++) {
            const struct chart_ring *ring = &shore->polygons[i].rings[j];
            assert(ring->count >= 4 && ring->points[0].lat == ring->points[ring->count - 1].lat);
        }
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    for (int wanted = 1; wanted <= 3; wanted++) {
        struct forecast_order order = {.wants_field = wanted & 1, .wants_shore = wanted & 2};
        struct unread_bytes unread = {data, size};
        struct forecast_answer answer;
        struct error error = {0};
        if (!answer_read(&answer, (struct answer_source){take, &unread}, &order, "f.nc", NULL,
                         &error)) {
            assert(error.code != ERROR_NONE);
            continue;
        }
        if (order.wants_field)
            check_field(&answer);
        if (order.wants_shore)
            check_shore(answer.shore);
        answer_free(&answer);
    }
    return 0;
}
