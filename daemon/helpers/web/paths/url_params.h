/* The arguments of a URL, which are all text, as the typed params of a method. */
#ifndef EVORON_DAEMON_HELPERS_WEB_PATHS_URL_PARAMS_H
#define EVORON_DAEMON_HELPERS_WEB_PATHS_URL_PARAMS_H

#include <stddef.h>

#include <evoron/client.h>

#include "daemon/helpers/web/paths/exchange.h"
#include "lib/base/error.h"

/*
 * `id` stays text, even if it looks like a number. Any other value is a number, true or false, or a
 * list in JSON, if it reads as one. The caller frees the params, which are NULL on failure.
 */
struct evoron_params *url_params_create(const struct url_argument *arguments, size_t count,
                                        struct error *error);

#endif
