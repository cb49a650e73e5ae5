/* Help, made from the tables of commands and options. */
#ifndef EVORON_DAEMON_EVORONCTL_HELP_H
#define EVORON_DAEMON_EVORONCTL_HELP_H

#include <stdbool.h>

#include "daemon/common/invocation/invocation.h"

/* Explains the command that the operands name, or else gives an overview. */
bool help_run(struct invocation *invocation);

#endif
