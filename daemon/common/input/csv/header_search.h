/* Finds the header of a CSV file, and with it the separator. */
#ifndef EVORON_DAEMON_COMMON_INPUT_CSV_HEADER_SEARCH_H
#define EVORON_DAEMON_COMMON_INPUT_CSV_HEADER_SEARCH_H

#include <stdbool.h>
#include <stdint.h>

#include "daemon/common/input/csv/cells.h"
#include "daemon/common/input/csv/columns.h"
#include "daemon/common/input/csv/roles.h"
#include "daemon/common/input/csv/stated_zone.h"
#include "daemon/common/input/text/text.h"
#include "lib/base/error.h"

struct csv_header {
    struct cells cells;
    struct roles roles;
    char separator;
    uint64_t line; /* 0 if the file is empty */
};

/*
 * Leaves the text at the line below the header. If there is none, `header` is the nearest miss and
 * its roles have no group. Its cells must have been through cells_init(). `zone` is offered the
 * lines down to the header, and may be offered more.
 */
bool header_search(struct csv_header *header, struct text *text, const char *path,
                   const struct csv_form *form, const struct columns *named,
                   struct stated_zone *zone, struct error *error);

bool header_search_is_comment(const char *line);

#endif
