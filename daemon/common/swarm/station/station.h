/* Where in its cell a vehicle should wait: the point from which the cell is cheapest to reach. */
#ifndef EVORON_DAEMON_COMMON_SWARM_STATION_STATION_H
#define EVORON_DAEMON_COMMON_SWARM_STATION_STATION_H

#include <evoron/march.h>

#include "daemon/common/values/multipolygon.h"

struct station {
    struct evoron_point point;
    double cost;       /* the mean cost of reaching the cell from where the vehicle is */
    double cost_there; /* the same from the station */
};

/* The station for straight trips in a uniform flow. The cell must have some area. */
struct station station_for_straight_trips(const struct evoron_model *model,
                                          const struct multipolygon *cell,
                                          struct evoron_point vehicle);

struct routed_request {
    struct evoron_sea sea;
    const struct evoron_vehicle *kind;    /* NULL for a plain vehicle */
    const struct evoron_grid *rough_grid; /* of the same water; NULL to search on the sea's own */
    const struct evoron_progress *progress;
    const struct multipolygon *cell; /* it has some area */
    struct evoron_point vehicle;
};

/* The resolution of a grid that is just fine enough to search that cell on. */
double station_rough_resolution(const struct multipolygon *cell);

/* The station for routes that go round land, through a current that varies. */
enum evoron_status station_for_routes(const struct routed_request *request,
                                      struct station *station);

#endif
