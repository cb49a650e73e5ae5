#include "daemon/evoronctl/invocation/mean_place.h"

#include <math.h>

static const double DEGREE = M_PI / 180;

void middle_add(struct middle *middle, double lat, double lon)
{
    middle->x += cos(lat * DEGREE) * cos(lon * DEGREE);
    middle->y += cos(lat * DEGREE) * sin(lon * DEGREE);
    middle->z += sin(lat * DEGREE);
}

static double round_degrees(double radians)
{
    return round(radians / DEGREE * 1e6) / 1e6 + 0.0;
}

struct place middle_place(const struct middle *middle)
{
    return (struct place){.kind = PLACE_GEOGRAPHIC,
                          .lat = round_degrees(atan2(middle->z, hypot(middle->x, middle->y))),
                          .lon = round_degrees(atan2(middle->y, middle->x))};
}

double middle_nearness(const struct middle *middle, double lat, double lon)
{
    struct middle place = {0};
    middle_add(&place, lat, lon);
    return place.x * middle->x + place.y * middle->y + place.z * middle->z;
}
