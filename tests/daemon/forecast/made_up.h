/* Forecasts that exist only in memory, and what the helper says about them. */
#ifndef EVORON_TESTS_DAEMON_FORECAST_MADE_UP_H
#define EVORON_TESTS_DAEMON_FORECAST_MADE_UP_H

#include <fcntl.h>
#include <string.h>
#include <unistd.h>

#include "daemon/helpers/forecast/conventions/units.h"
#include "daemon/helpers/forecast/file/attributes.h"
#include "daemon/helpers/forecast/run/caller.h"
#include "daemon/helpers/forecast/run/pool.h"
#include "tests/support/library_leaks.h"
#include "tests/support/scratch.h"
#include "tests/support/suite.h"

static int made_up_output;

static inline struct dataset made_up_dataset(void)
{
    made_up_output = open(scratch_path("frames").text, O_RDWR | O_CREAT | O_TRUNC, 0600);
    caller_open(made_up_output);
    ck_assert(units_load(&(struct error){0}));
    return dataset_create(16);
}

/* `description` is a name and then attributes, as in "u;units=m/s;long_name=Eastward current". */
static inline struct variable *made_up_variable(struct dataset *dataset, const char *description,
                                                const struct dimension *dimensions, int rank)
{
    char *rest = pool_print("%s", description);
    struct variable *variable = dataset_add(dataset, strsep(&rest, ";"), dimensions, rank);
    while (rest) {
        char *value = strsep(&rest, ";");
        const char *name = strsep(&value, "=");
        variable_add_text(variable, name, value);
    }
    return variable;
}

/* Ends a test. The warnings must hold that text, or for NULL there must be none. */
static inline void made_up_assert_warning(const char *part)
{
    char warnings[4096] = "", *end = warnings;
    lseek(made_up_output, 0, SEEK_SET);
    for (struct forecast_frame frame; read(made_up_output, &frame, sizeof frame) > 0;) {
        if (frame.kind == FRAME_WARNING)
            end += read(made_up_output, end, frame.size);
        else
            lseek(made_up_output, frame.size, SEEK_CUR);
    }
    if (part)
        assert_contains(warnings, part);
    else
        ck_assert_str_eq(warnings, "");
    close(made_up_output);
    pool_empty();
}

#endif
