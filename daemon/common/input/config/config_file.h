/* Reading the configuration file. */
#ifndef EVORON_DAEMON_COMMON_INPUT_CONFIG_CONFIG_FILE_H
#define EVORON_DAEMON_COMMON_INPUT_CONFIG_CONFIG_FILE_H

#include <stdbool.h>

#include "daemon/common/input/config/config.h"
#include "daemon/common/values/reporter.h"
#include "lib/base/error.h"

enum { CONFIG_BYTES_MAX = 1 << 20 };

/*
 * Reads the file and checks each key on its own, which is all that a caller who overrides some of
 * them can want. A NULL path gives the defaults. `id` stays empty unless the file gives it. After
 * a failure there is nothing to free.
 */
bool config_read(struct config *config, const char *path, const struct reporter *reporter,
                 struct error *error);

/*
 * config_read for a daemon. The id is `id`, or else the file's, or else the host name, and the
 * keys are checked against one another. The files that they name are not opened.
 */
bool config_load(struct config *config, const char *path, const char *id,
                 const struct reporter *reporter, struct error *error);

/*
 * Puts "FILE:LINE: KEY: " before an error that a key's value led to, such as one from reading
 * "area" or from projecting "position". Nested keys are written "gossip.hold". Returns false.
 */
bool config_blame(const struct config *config, const char *key, struct error *error);

#endif
