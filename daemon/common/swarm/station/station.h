/* Where in its cell a vehicle should wait: the point from which the cell is cheapest to reach. */
#ifndef EVORON_DAEMON_COMMON_SWARM_STATION_STATION_H
#define EVORON_DAEMON_COMMON_SWARM_STATION_STATION_H

#include <evoron/plane.h>

struct station {
    struct evoron_point point;
    double cost;       /* the mean cost of reaching the cell from where the vehicle is */
    double cost_there; /* the same from the station */
};

#endif
