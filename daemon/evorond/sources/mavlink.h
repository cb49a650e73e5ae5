/* Fixes and the date from an autopilot, over MAVLink. It never steers. */
#ifndef EVORON_DAEMON_EVOROND_SOURCES_MAVLINK_H
#define EVORON_DAEMON_EVOROND_SOURCES_MAVLINK_H

#include "daemon/evorond/sources/driver.h"

extern const struct source_driver MAVLINK_DRIVER;

#endif
