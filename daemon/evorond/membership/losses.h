/* Keeps the list of lost vehicles in step with gossip. Both calls fail only for want of memory. */
#ifndef EVORON_DAEMON_EVOROND_MEMBERSHIP_LOSSES_H
#define EVORON_DAEMON_EVOROND_MEMBERSHIP_LOSSES_H

#include "daemon/common/swarm/scene/lost.h"
#include "daemon/common/swarm/view.h"
#include "proto/gossip/values/types.h"

/* `known` is the peer as the view had it before the change, or NULL. */
bool losses_track(struct lost_list *lost, struct lost_list *unplaced,
                  const struct view_vehicle *known, const struct gossip_change *change);

/* Lists again those of an earlier run's lost that have not returned. Newer news of them stays. */
bool losses_recall(struct lost_list *lost, const struct lost_list *earlier,
                   const struct view *view);

#endif
