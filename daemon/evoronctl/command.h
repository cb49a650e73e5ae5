/* The table of commands, which drives dispatch, the checking of usage, and help. */
#ifndef EVORON_DAEMON_EVORONCTL_COMMAND_H
#define EVORON_DAEMON_EVORONCTL_COMMAND_H

#include <stdbool.h>

#include "daemon/common/invocation/invocation.h"
#include "daemon/common/invocation/options.h"

struct command {
    const char *name;  /* one word or two */
    const char *alias; /* or NULL */
    /* As help shows them. One in brackets is optional, and PLACE stands for its options. */
    const char *operands;
    option_set options;                         /* OPTION_FLEET brings OPTIONS_WITH_FLEET */
    bool (*run)(struct invocation *invocation); /* NULL for help, which reads this table */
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

/* In help.c. Explains the command that the operands name, or else gives an overview. */
bool help_run(struct invocation *invocation);

#endif
