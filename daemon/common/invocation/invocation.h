/* One run of a command: what it was given, where it asks, and why it failed. */
#ifndef EVORON_DAEMON_COMMON_INVOCATION_INVOCATION_H
#define EVORON_DAEMON_COMMON_INVOCATION_INVOCATION_H

#include <stdbool.h>

#include <evoron/client.h>

#include "daemon/common/invocation/answerer.h"
#include "daemon/common/invocation/options.h"
#include "daemon/common/invocation/terminal.h"
#include "daemon/common/render/reports/report.h"
#include "daemon/common/values/plane.h"
#include "daemon/common/values/reporter.h"
#include "lib/base/error.h"

enum exit_status {
    EXIT_DONE = 0,
    EXIT_REFUSED = 1,
    EXIT_BAD_INPUT = 2,
    EXIT_NO_DAEMON = 3,
};

/* It refers to itself, so it must not move. */
struct invocation {
    char *const *argv;
    struct options options;
    bool columns_found[COLUMN_ROLES]; /* for options.columns */
    const char *const *operands;      /* ends with NULL */
    struct answerer answerer;
    struct evoron_params *params;  /* of the next request */
    struct evoron_message *status; /* kept by invocation_status() */
    struct progress progress;
    struct reporter reporter; /* prints the readers' warnings and progress */
    struct error error;
};

/* Parses main's arguments. Call invocation_end() whatever the result. */
bool invocation_begin(struct invocation *invocation, char *const *argv);
void invocation_end(struct invocation *invocation);

/* Adds the first operand to the params. Only a daemon has a vehicle of its own to default to. */
bool invocation_add_id(struct invocation *invocation);
bool invocation_add_id_if_given(struct invocation *invocation);
void invocation_add_place(struct invocation *invocation, const struct place *place);

/* Warns of a speed that is more likely a direction. */
void invocation_doubt_flow(struct invocation *invocation, struct steady_flow flow);

/* Sends the params and empties them. The caller frees the reply, which is NULL on failure. */
struct evoron_message *invocation_ask(struct invocation *invocation, const char *method);

/* Prints on standard output: as JSON with --json, and otherwise through `print`. */
bool invocation_print(struct invocation *invocation, const struct evoron_value *reply,
                      report_printer *print);

/* Asks and prints, which is all that most commands do. */
bool invocation_show(struct invocation *invocation, const char *method, report_printer *print);

/* The same, for a format that programs read. */
bool invocation_export(struct invocation *invocation, const char *method,
                       void (*print)(FILE *out, const struct evoron_value *reply));

/* The reply to `status`, asked for once, or NULL on failure. The params are left alone. */
const struct evoron_value *invocation_status(struct invocation *invocation);
bool invocation_plane(struct invocation *invocation, struct plane *plane);

/* Fails with what to do, if the plane has no origin. `who` is the subject of "needs an origin". */
bool invocation_need_origin(struct invocation *invocation, const struct plane *plane,
                            const char *who);

/* Returns false. If the daemon did not know the method, the error becomes the version it needs. */
bool invocation_blame_version(struct invocation *invocation, const char *method,
                              const char *version);

/* These two judge a failure. A reader such as `head` may leave early, which is nobody's fault. */
bool invocation_lost_its_reader(const struct invocation *invocation);
enum exit_status invocation_exit_status(const struct invocation *invocation);

#endif
