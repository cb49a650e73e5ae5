#include "daemon/common/values/settings.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "daemon/common/values/number.h"
#include "daemon/common/values/words.h"

/* In m/s. The least is for speeds other than 0. */
static const double SPEED_LEAST = 1e-9, SPEED_MOST = 1000;

bool settings_check_speed(double speed, struct error *error)
{
    if (!(speed >= 0 && speed <= SPEED_MOST))
        return error_set(error, ERROR_BAD_REQUEST, "\"%.10g\" is not from 0 to %g", speed,
                         SPEED_MOST);
    return speed == 0 || speed >= SPEED_LEAST ||
           error_set(error, ERROR_BAD_REQUEST, "\"%.10g\" is too slow to compute with; write 0",
                     speed);
}

bool settings_take_direction(double degrees, double *toward, struct error *error)
{
    if (!(fabs(degrees) <= 360))
        return error_set(error, ERROR_BAD_REQUEST, "\"%.10g\" is not from -360 to 360", degrees);
    *toward = fmod(degrees + (degrees < 0 ? 360 : 0), 360);
    return true;
}

bool settings_parse_speed(const char *text, double *speed, struct error *error)
{
    return number_parse(text, speed, error) && settings_check_speed(*speed, error);
}

bool settings_parse_direction(const char *text, double *toward, struct error *error)
{
    return number_parse(text, toward, error) && settings_take_direction(*toward, toward, error);
}

bool settings_parse_flow(const char *text, struct steady_flow *flow, struct error *error)
{
    char speed[64];
    size_t length = strcspn(text, "@");
    if (text[length] != '@' || length >= sizeof speed)
        return error_set(error, ERROR_BAD_REQUEST,
                         "%s is not SPEED@TOWARD, such as 0.5@90 for 0.5 m/s to the east",
                         words_quote(text).text);
    snprintf(speed, sizeof speed, "%.*s", (int)length, text);
    if (!settings_parse_speed(speed, &flow->speed, error))
        return error_prefix(error, "the speed ");
    return settings_parse_direction(text + length + 1, &flow->toward, error) ||
           error_prefix(error, "the direction ");
}

const char *settings_metric_name(enum evoron_metric metric)
{
    return metric == EVORON_METRIC_TIME ? "time" : "energy";
}

bool settings_parse_metric(const char *text, enum evoron_metric *metric, struct error *error)
{
    if (!words_include("energy time", text))
        return error_set(error, ERROR_BAD_REQUEST, "%s is not energy or time",
                         words_quote(text).text);
    *metric = words_include("time", text) ? EVORON_METRIC_TIME : EVORON_METRIC_ENERGY;
    return true;
}
