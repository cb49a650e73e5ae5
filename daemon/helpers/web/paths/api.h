/* The paths for other programs, each of which asks afresh. */
#ifndef EVORON_DAEMON_HELPERS_WEB_PATHS_API_H
#define EVORON_DAEMON_HELPERS_WEB_PATHS_API_H

#include "daemon/helpers/web/paths/exchange.h"

#define API_PREFIX "/api/"

void api_answer_method(struct exchange *exchange, const char *method);

/* The method that --control lets a client POST to this path, or NULL. */
const char *api_command_at(const char *path);
void api_answer_command(struct exchange *exchange);

void api_answer_cells(struct exchange *exchange);
void api_answer_metrics(struct exchange *exchange);

#endif
