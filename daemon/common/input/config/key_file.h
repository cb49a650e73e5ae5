/* The file that `key_file` names. */
#ifndef EVORON_DAEMON_COMMON_INPUT_CONFIG_KEY_FILE_H
#define EVORON_DAEMON_COMMON_INPUT_CONFIG_KEY_FILE_H

#include <stdbool.h>

#include "daemon/common/values/reporter.h"
#include "lib/base/error.h"
#include "proto/gossip/wire/key.h"

/*
 * Reads one key a line, at least one, around empty lines and # comments. Warns if anyone but its
 * owner can read or change the file. No message quotes what the file holds.
 */
bool key_file_read(struct gossip_keyring *keyring, const char *path,
                   const struct reporter *reporter, struct error *error);

#endif
