/* The inside of <evoron/client.h>'s params. */
#ifndef EVORON_PROTO_RPC_PARAMS_H
#define EVORON_PROTO_RPC_PARAMS_H

#include <evoron/client.h>

#include "lib/base/error.h"
#include "proto/tree/writer.h"

/* Writes the params as one map, or reports what went wrong while they were built. */
bool params_write(const struct evoron_params *params, struct writer *writer, struct error *error);

/* The params as a daemon would read them, for answering without one. The caller frees it. */
struct evoron_message *params_decode(const struct evoron_params *params, struct error *error);

#endif
