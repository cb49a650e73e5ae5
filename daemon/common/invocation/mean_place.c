#include "daemon/common/invocation/mean_place.h"

#include <math.h>

static const double DEGREE = M_PI / 180;

void mean_place_add(struct mean_place *mean, double lat, double lon)
{
    mean->x += cos(lat * DEGREE) * cos(lon * DEGREE);
    mean->y += cos(lat * DEGREE) * sin(lon * DEGREE);
    mean->z += sin(lat * DEGREE);
}

static double round_degrees(double radians)
{
    return round(radians / DEGREE * 1e6) / 1e6 + 0.0;
}

struct place mean_place_get(const struct mean_place *mean)
{
    return (struct place){.kind = PLACE_GEOGRAPHIC,
                          .lat = round_degrees(atan2(mean->z, hypot(mean->x, mean->y))),
                          .lon = round_degrees(atan2(mean->y, mean->x))};
}

double mean_place_nearness(const struct mean_place *mean, double lat, double lon)
{
    struct mean_place place = {0};
    mean_place_add(&place, lat, lon);
    return place.x * mean->x + place.y * mean->y + place.z * mean->z;
}
