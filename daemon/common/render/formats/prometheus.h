/* A daemon's health in the text format of Prometheus. */
#ifndef EVORON_DAEMON_COMMON_RENDER_FORMATS_PROMETHEUS_H
#define EVORON_DAEMON_COMMON_RENDER_FORMATS_PROMETHEUS_H

#include <stdio.h>

#include <evoron/client.h>

#define PROMETHEUS_MEDIA_TYPE "text/plain; version=0.0.4; charset=utf-8"

/* The replies of these methods. Any may be NULL, and without `status` the daemon counts as down. */
struct prometheus_subject {
    const struct evoron_value *status, *peers, *position, *cell, *vehicle;
};

/* A value that is not known is left out, since 0 would pass for a measurement. */
void prometheus_print(FILE *out, const struct prometheus_subject *subject);

#endif
