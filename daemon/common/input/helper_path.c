#include "daemon/common/input/helper_path.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static bool is_in(const char *folder, const char *below, const char *name, char path[PATH_MAX])
{
    int length = snprintf(path, PATH_MAX, "%s%s/%s", folder, below, name);
    return length > 0 && length < PATH_MAX && access(path, X_OK) == 0;
}

bool helper_path_find(const char *name, char path[PATH_MAX])
{
    const char *chosen = getenv("EVORON_HELPERS");
    if (chosen && *chosen)
        return is_in(chosen, "", name, path);

    char folder[PATH_MAX] = "";
    if (readlink("/proc/self/exe", folder, sizeof folder - 1) < 0)
        return false;
    char *last_slash = strrchr(folder, '/');
    if (!last_slash)
        return false;
    *last_slash = '\0';
    return is_in(folder, "", name, path) || is_in(folder, "/../libexec/evoron", name, path);
}
