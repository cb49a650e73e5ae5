/* A latitude and a longitude in one cell, as trackers, web maps and databases write them. */
#ifndef EVORON_DAEMON_COMMON_INPUT_POSITIONS_PLACE_TEXT_H
#define EVORON_DAEMON_COMMON_INPUT_POSITIONS_PLACE_TEXT_H

#include <stdbool.h>

#include "daemon/common/values/place.h"
#include "lib/base/error.h"

/*
 * Reads "43.1,5.9", "(43,1; 5,9)", "43°06'N 5°54'E" or "POINT (5.9 43.1)". The last two tell their
 * own order, whatever `order` is.
 */
bool place_text_parse(const char *text, enum place_order order, struct place *place,
                      struct error *error);

#endif
