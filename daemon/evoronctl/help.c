/* Help, made from the tables of commands and options. */
#include <ctype.h>
#include <string.h>

#include "daemon/common/render/text/listing.h"
#include "daemon/evoronctl/command.h"

static const char USAGE[] = "Usage: evoronctl [OPTIONS] COMMAND [ARGUMENTS]\n";

static void add_options(struct listing *listing, const char *title, option_set set)
{
    listing_add(listing, "\n%s\n", title);
    for (const struct option_entry *entry = option_table; entry->name; entry++)
        if (entry->option & set)
            listing_add(listing, "  %s%s%s%s%s\t%s\n", entry->letter ? entry->letter : "",
                        entry->letter ? ", " : "", entry->name, entry->value ? " " : "",
                        entry->value ? entry->value : "", entry->summary);
}

static void add_synopsis(struct listing *listing, const struct command *command)
{
    listing_add(listing, "%s%s%s", command->name, *command->operands ? " " : "", command->operands);
}

static void add_overview(struct listing *listing)
{
    listing_add(listing, "%s\nCommands:\n", USAGE);
    for (const struct command *command = command_table; command->name; command++) {
        listing_add(listing, "  ");
        add_synopsis(listing, command);
        listing_add(listing, "\t%s\n", command->summary);
    }
    listing_add(listing, "\nID defaults to the daemon's own vehicle.\n"
                         "A PLACE is --lat A --lon B, or --east A --north B.\n"
                         "help COMMAND shows a command's options, and help options shows all.\n");
    add_options(listing, "Options:", OPTIONS_DAEMON | OPTION_JSON | OPTION_HELP | OPTION_VERSION);
    add_options(listing, "Without a daemon:", OPTION_FLEET | OPTIONS_WITH_FLEET);
    listing_add(listing, "\nExamples:\n");
    for (const struct command *command = command_table; command->name; command++)
        listing_add(listing, "  evoronctl %s\n", command->example);
    listing_add(listing, "\nExit status: 0 done, 1 refused, 2 bad usage or a bad file, "
                         "3 no daemon answers.\n");
}

static void add_command(struct listing *listing, const struct command *command)
{
    listing_add(listing, "Usage: evoronctl [OPTIONS] ");
    add_synopsis(listing, command);
    listing_add(listing, "\n\n%c%s.\n", toupper(command->summary[0]), command->summary + 1);
    add_options(listing, "Options:", (command->options | OPTION_HELP) & ~OPTION_FLEET);
    if (command->options & OPTION_FLEET)
        add_options(listing,
                    "Without a daemon:", OPTION_FLEET | (OPTIONS_WITH_FLEET & ~command->options));
    listing_add(listing, "\nExample:\n  evoronctl %s\n", command->example);
}

bool help_run(struct invocation *invocation)
{
    const char *topic = invocation->operands[0];
    const struct command *command = NULL;
    if (topic && strcmp(topic, "options") != 0) {
        const char *const *rest;
        command =
            command_find(invocation->operands, &invocation->options, &rest, &invocation->error);
        if (!command)
            return false;
    }
    struct listing listing;
    listing_begin_fields(&listing, terminal_stream(stdout));
    if (command) {
        add_command(&listing, command);
    } else if (topic) {
        listing_add(&listing, "%s", USAGE);
        add_options(&listing, "Options, of which each command takes some:", ~(option_set)0);
    } else {
        add_overview(&listing);
    }
    return listing_end(&listing, &invocation->error);
}
