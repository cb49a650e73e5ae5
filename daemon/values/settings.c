#include "daemon/values/settings.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "daemon/values/number.h"
#include "daemon/values/words.h"

#define SPEED_LEAST 1e-9 /* other than 0 */
#define SPEED_MOST 1000

bool config_parse_speed(const char *text, double *speed, struct error *error)
{
    if (!number_parse_within(text, 0, SPEED_MOST, speed, error))
        return false;
    return *speed == 0 || *speed >= SPEED_LEAST ||
           error_set(error, ERROR_BAD_REQUEST, "%s is too slow to compute with; write 0",
                     words_quote(text).text);
}

double config_direction(double degrees)
{
    return fmod(degrees + (degrees < 0 ? 360 : 0), 360);
}

bool config_parse_direction(const char *text, double *degrees, struct error *error)
{
    if (!number_parse_within(text, -360, 360, degrees, error))
        return false;
    *degrees = config_direction(*degrees);
    return true;
}

bool config_parse_flow(const char *text, struct config_flow *flow, struct error *error)
{
    char speed[64];
    size_t length = strcspn(text, "@");
    if (text[length] != '@' || length >= sizeof speed)
        return error_set(error, ERROR_BAD_REQUEST,
                         "%s is not SPEED@TOWARD, such as 0.5@90 for 0.5 m/s to the east",
                         words_quote(text).text);
    snprintf(speed, sizeof speed, "%.*s", (int)length, text);
    if (!config_parse_speed(speed, &flow->speed, error))
        return error_prefix(error, "the speed ");
    return config_parse_direction(text + length + 1, &flow->toward, error) ||
           error_prefix(error, "the direction ");
}

const char *config_metric_name(enum config_metric metric)
{
    return metric == CONFIG_METRIC_TIME ? "time" : "energy";
}

bool config_parse_metric(const char *text, enum config_metric *metric, struct error *error)
{
    if (!words_include("energy time", text))
        return error_set(error, ERROR_BAD_REQUEST, "%s is not energy or time",
                         words_quote(text).text);
    *metric = words_include("time", text) ? CONFIG_METRIC_TIME : CONFIG_METRIC_ENERGY;
    return true;
}
