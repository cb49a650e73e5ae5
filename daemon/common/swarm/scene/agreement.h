/*
 * "Do we agree?", in its two forms: the hashes that gossip compares one setting at a time, and the
 * digest that operators compare. Vehicles of every release and CPU compare both, so neither may
 * ever change for settings that an earlier release had.
 */
#ifndef EVORON_DAEMON_COMMON_SWARM_SCENE_AGREEMENT_H
#define EVORON_DAEMON_COMMON_SWARM_SCENE_AGREEMENT_H

#include "daemon/common/swarm/scene/scene.h"
#include "proto/gossip/gossip.h"

enum { AGREEMENT_DIGEST_SIZE = 17 };

/* Give it the settings as configured, since gossip spreads a flow that was set by itself. */
void agreement_hashes(const struct plane *plane, const struct view_settings *settings,
                      uint32_t hashes[GOSSIP_SETTING_COUNT]);

/* Of the settings in force, the swarm's name, and the members: who is held, and each one's service
 * and description. Returns `text`. */
const char *agreement_digest(const struct scene *scene, char text[AGREEMENT_DIGEST_SIZE]);

#endif
