/*
 * Reads the arguments of a request. `params` is its map, or NULL when it has none. A null counts as
 * absent. Every refusal names the key, and is a bad request unless stated.
 */
#ifndef EVORON_DAEMON_COMMON_SWARM_QUERY_PARAMS_H
#define EVORON_DAEMON_COMMON_SWARM_QUERY_PARAMS_H

#include <stdbool.h>

#include <evoron/client.h>
#include <evoron/evoron.h>

#include "daemon/common/values/plane.h"
#include "lib/base/error.h"

#define PARAMS_PLACE_KEYS "lat", "lon", "east", "north"
/* As in PARAMS_KEYS(PARAMS_PLACE_KEYS, "ttl"). */
#define PARAMS_KEYS(...) ((const char *const[]){__VA_ARGS__, NULL})

/* Refuses a key that repeats or is not in `keys`, which ends with NULL. NULL allows none. */
bool params_check_keys(const struct evoron_value *params, const char *const *keys,
                       struct error *error);

/* These leave the result as it was when the key is absent, so set the default first. */
bool params_id(const struct evoron_value *params, const char **id, struct error *error);
bool params_flag(const struct evoron_value *params, const char *key, bool *flag,
                 struct error *error);
/* Finite, and from `least` to `most`. */
bool params_number(const struct evoron_value *params, const char *key, double least, double most,
                   double *number, struct error *error);

/* Whether any of the keys of a place is given. */
bool params_have_place(const struct evoron_value *params);

/* Both need `lat, lon` or `east, north`. A position beyond 500 km is too large. */
bool params_place(const struct evoron_value *params, struct place *place, struct error *error);
bool params_position(const struct evoron_value *params, const struct plane *plane,
                     struct evoron_position *position, struct error *error);

/* Needs `speed` and `toward`. The direction comes back from 0 up to 360. */
bool params_flow(const struct evoron_value *params, double *speed, double *toward,
                 struct error *error);

#endif
