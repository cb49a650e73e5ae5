#include "daemon/common/values/chart.h"

#include <stdio.h>
#include <stdlib.h>

void chart_destroy(struct chart *chart)
{
    if (!chart)
        return;
    free(chart->path);
    free(chart->polygons);
    free(chart->rings);
    free(chart->points);
    free(chart);
}

const char *chart_where(const struct chart_polygon *polygon, size_t ring,
                        char text[CHART_WHERE_SIZE])
{
    char feature[40] = "", part[40] = "", which[40] = "outer ring";
    if (polygon->feature > 0)
        snprintf(feature, sizeof feature, "feature %zu, ", polygon->feature);
    if (polygon->part > 0)
        snprintf(part, sizeof part, "polygon %zu, ", polygon->part);
    if (ring > 0)
        snprintf(which, sizeof which, "hole %zu", ring);
    snprintf(text, CHART_WHERE_SIZE, "%zu: %s%s%s", polygon->rings[ring].line, feature, part,
             which);
    return text;
}
