/* The socket's methods for jobs, and `plan` when it asks for the plan in force. */
#ifndef EVORON_DAEMON_EVOROND_JOB_METHODS_H
#define EVORON_DAEMON_EVOROND_JOB_METHODS_H

#include "daemon/evorond/job_runner.h"

bool job_methods_include(const struct rpc_request *request);

/* The name of each in turn, and then NULL: for suggestions. */
const char *job_method_name(size_t index);

/* Puts the request aside, and answers it later. A failure is for the caller to report. */
bool job_methods_start(struct job_runner *runner, struct client *client,
                       const struct rpc_request *request, struct error *error);

#endif
