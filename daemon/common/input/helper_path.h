/* Finds the programs that hold large libraries, so that evorond and evoronctl need not. */
#ifndef EVORON_DAEMON_COMMON_INPUT_HELPER_PATH_H
#define EVORON_DAEMON_COMMON_INPUT_HELPER_PATH_H

#include <limits.h>
#include <stdbool.h>

/*
 * Looks beside the running program, as in the build tree, and then in ../libexec/evoron, as when
 * installed. If EVORON_HELPERS names a folder, it looks only there.
 */
bool helper_path_find(const char *name, char path[PATH_MAX]);

#endif
