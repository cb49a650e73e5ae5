/* One run of a command: what it was given, where it asks, and why it failed. */
#ifndef EVORON_DAEMON_EVORONCTL_INVOCATION_INVOCATION_H
#define EVORON_DAEMON_EVORONCTL_INVOCATION_INVOCATION_H

#include <stdbool.h>

#include <evoron/client.h>

#include "daemon/evoronctl/invocation/answerer.h"
#include "daemon/evoronctl/invocation/options.h"
#include "daemon/evoronctl/invocation/terminal.h"
#include "daemon/input/text/reporter.h"
#include "daemon/swarm/area/plane.h"
#include "lib/base/error.h"

enum exit_status {
    EXIT_DONE = 0,
    EXIT_REFUSED = 1,
    EXIT_BAD_INPUT = 2,
    EXIT_NO_DAEMON = 3,
};

/* It refers to itself, so it must not move. */
struct session {
    struct options options;
    bool columns_found[COLUMN_ROLES]; /* for options.columns */
    const char *const *operands;      /* ends with NULL */
    struct source source;
    struct evoron_params *params;  /* of the next request */
    struct evoron_message *status; /* kept by session_status() */
    struct progress progress;
    struct reporter reporter; /* prints the readers' warnings and progress */
    struct error error;
};

/* Prints a reply on standard output. */
typedef bool session_printer(struct session *session, const struct evoron_value *reply);

/* Parses the arguments. Call session_end() whatever the result. */
bool session_begin(struct session *session, char *const *arguments);
void session_end(struct session *session);

/* Adds the first operand to the params. Only a daemon has a vehicle of its own to default to. */
bool session_add_id(struct session *session);
bool session_add_id_if_given(struct session *session);
void session_add_place(struct session *session, const struct place *place);

/* Warns of a speed that is more likely a direction. */
void session_doubt_flow(struct session *session, struct config_flow flow);

/* Sends the params and empties them. The caller frees the reply, which is NULL on failure. */
struct evoron_message *session_ask(struct session *session, const char *method);

/* Prints as JSON with --json, and otherwise through `print`. */
bool session_print(struct session *session, const struct evoron_value *reply,
                   session_printer *print);

/* Asks and prints, which is all that most commands do. */
bool session_show(struct session *session, const char *method, session_printer *print);

/* The reply to `status`, asked for once, or NULL on failure. The params are left alone. */
const struct evoron_value *session_status(struct session *session);
bool session_plane(struct session *session, struct plane *plane);

/* Fails with what to do, if the plane has no origin. `who` is the subject of "needs an origin". */
bool session_need_origin(struct session *session, const struct plane *plane, const char *who);

/* These two judge a failure. A reader such as `head` may leave early, which is nobody's fault. */
bool session_lost_its_reader(const struct session *session);
enum exit_status session_exit_status(const struct session *session);

#endif
