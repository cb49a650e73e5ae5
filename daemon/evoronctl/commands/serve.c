/* The server is a program of its own, in helpers/web/, which this one turns into. */
#include <errno.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

#include "daemon/common/input/helper_path.h"
#include "daemon/evoronctl/commands/commands.h"

static const char SERVER[] = "evoron-web";

static bool is_tile_url(const char *url)
{
    bool is_web = strncasecmp(url, "http://", strlen("http://")) == 0 ||
                  strncasecmp(url, "https://", strlen("https://")) == 0;
    return is_web && strstr(url, "{z}") && strstr(url, "{x}") && strstr(url, "y}");
}

bool serve_run(struct invocation *invocation)
{
    const struct options *options = &invocation->options;
    struct error *error = &invocation->error;
    if (options->tiles && !is_tile_url(options->tiles))
        return error_set(error, ERROR_BAD_REQUEST,
                         "--tiles needs a URL such as https://tiles.example/{z}/{x}/{y}.png");
    if (options->tiles_credit && !options->tiles)
        return error_set(error, ERROR_BAD_REQUEST, "--tiles-credit needs --tiles URL");
    if (options_have(options, OPTION_CONTROL) && options->fleet)
        return error_set(error, ERROR_BAD_REQUEST,
                         "--control needs a daemon, since a fleet file keeps no jobs");

    char path[PATH_MAX];
    if (!helper_path_find(SERVER, path))
        return error_set(error, ERROR_UNSUPPORTED,
                         "serve needs the program %s, which is missing: install libmicrohttpd-dev, "
                         "and build Evoron again",
                         SERVER);
    execv(path, invocation->argv);
    return error_set(error, ERROR_UNSUPPORTED, "cannot run %s: %s", path, strerror(errno));
}
