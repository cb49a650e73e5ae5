/* Stands in for projection.c where PROJ is not installed. Nothing opens, so nothing else is asked.
 */
#include <stdlib.h>

#include "daemon/helpers/forecast/conventions/projection.h"

struct projection *projection_open(const char *definition, double metres, struct error *error)
{
    (void)definition, (void)metres;
    error_format(
        error, ERROR_BAD_FILE,
        "its system of coordinates needs PROJ, which this build lacks: install libproj-dev, "
        "then build and install Evoron again");
    return NULL;
}

bool projection_shift_datum(struct projection *projection, const char *name,
                            struct evoron_geographic near)
{
    (void)projection, (void)name, (void)near;
    abort();
}

bool projection_is_map(const struct projection *projection)
{
    (void)projection;
    abort();
}

bool projection_is_geographic(const struct projection *projection)
{
    (void)projection;
    abort();
}

struct evoron_geographic projection_invert(const struct projection *projection, double x, double y)
{
    (void)projection, (void)x, (void)y;
    abort();
}

struct evoron_geographic projection_step(const struct projection *projection,
                                         struct evoron_geographic from)
{
    (void)projection, (void)from;
    abort();
}
