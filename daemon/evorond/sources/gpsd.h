/* Fixes from gpsd, however late it starts and however often it dies or hangs. */
#ifndef EVORON_DAEMON_EVOROND_SOURCES_GPSD_H
#define EVORON_DAEMON_EVOROND_SOURCES_GPSD_H

#include "daemon/evorond/sources/driver.h"

extern const struct source_driver GPSD_DRIVER;

#endif
