/* What a daemon asks of the radio's keys beyond each being right on its own. */
#ifndef EVORON_DAEMON_COMMON_INPUT_CONFIG_CONFIG_RADIO_H
#define EVORON_DAEMON_COMMON_INPUT_CONFIG_CONFIG_RADIO_H

#include "daemon/common/input/config/config.h"
#include "daemon/common/values/reporter.h"

/* Fills in what follows from the address, and refuses what cannot work. */
bool config_settle_radio(struct config *config, const struct reporter *reporter,
                         struct error *error);

bool config_radio_equal(const struct config_radio *a, const struct config_radio *b);

#endif
