/* What has been found out about the way to each peer and about the radio, as `status` gives it. */
#ifndef EVORON_DAEMON_EVOROND_MEMBERSHIP_LINK_REPORT_H
#define EVORON_DAEMON_EVOROND_MEMBERSHIP_LINK_REPORT_H

#include "daemon/common/input/config/config.h"
#include "daemon/common/values/reporter.h"
#include "daemon/evorond/membership/bridge.h"
#include "proto/tree/writer.h"

/*
 * Writes the fields `links`, `links_omitted` and `radio` into the open map. In a large swarm the
 * list keeps the links that most need looking at.
 */
void link_report_write(const struct bridge *bridge, const struct config *config, int64_t now,
                       struct writer *writer);

/* For a radio whose modem is there. */
void link_report_warn_of_radio(const struct radio *radio, const struct config *config,
                               const struct reporter *reporter);

#endif
