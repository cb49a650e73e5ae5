#include "daemon/helpers/forecast/order.h"

#include "daemon/helpers/forecast/formats/readers.h"
#include "daemon/helpers/forecast/output/resample.h"
#include "daemon/helpers/forecast/output/shore.h"
#include "daemon/helpers/forecast/run/caller.h"
#include "daemon/helpers/forecast/run/pool.h"

static bool answer(const struct forecast_order *order, int file, struct error *error)
{
    struct dataset dataset;
    struct forecast forecast;
    return readers_open(&dataset, file, order, error) &&
           forecast_read(&forecast, &dataset, order, error) &&
           (!order->wants_field || resample_send(&forecast, order, error)) &&
           (!order->wants_shore || shore_send(&forecast, error));
}

void order_answer(const struct forecast_order *order, int file, int output)
{
    struct error error = {0};
    caller_open(output);
    if (answer(order, file, &error))
        caller_send(FRAME_END, NULL, 0);
    else
        caller_send(FRAME_FAILURE, &error, sizeof error);
    pool_empty();
}
