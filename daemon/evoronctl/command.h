/* The table of commands, which drives dispatch, the checking of usage, and help. */
#ifndef EVORON_DAEMON_EVORONCTL_COMMAND_H
#define EVORON_DAEMON_EVORONCTL_COMMAND_H

#include <stdbool.h>

#include "daemon/evoronctl/invocation/invocation.h"
#include "daemon/evoronctl/invocation/options.h"

struct command {
    const char *name;  /* one word or two */
    const char *alias; /* or NULL */
    /* As help shows them. One in brackets is optional, and PLACE stands for its options. */
    const char *operands;
    int options; /* OPTION_FLEET brings OPTIONS_WITH_FLEET */
    bool (*run)(struct session *session);
    const char *summary;
    const char *example; /* what follows "evoronctl" */
};

/* Ends with an entry whose name is NULL. */
extern const struct command command_table[];

/* Finds the command that the words start with, and the operands after it. */
const struct command *command_find(const char *const *words, const struct options *options,
                                   const char *const **operands, struct error *error);

/* Refuses options and operands that do not suit the command, or one another. */
bool command_check_usage(const struct command *command, const struct options *options,
                         const char *const *operands, struct error *error);

/* Each is in the file of commands/ that its name starts with. */
bool assign_run(struct session *session);
bool bounds_run(struct session *session);
bool cell_run(struct session *session);
bool flow_run(struct session *session);
bool flow_run_reset(struct session *session);
bool flow_run_set(struct session *session);
bool graph_run(struct session *session);
bool help_run(struct session *session);
bool keygen_run(struct session *session);
bool neighbours_run(struct session *session);
bool partition_run(struct session *session);
bool peers_run(struct session *session);
bool plot_run(struct session *session);
bool position_run(struct session *session);
bool position_run_clear(struct session *session);
bool position_run_set(struct session *session);
bool positions_run(struct session *session);
bool replay_run(struct session *session);
bool scatter_run(struct session *session);
bool status_run(struct session *session);
bool trip_run(struct session *session);
bool trip_run_owner(struct session *session);
bool watch_run(struct session *session);

#endif
