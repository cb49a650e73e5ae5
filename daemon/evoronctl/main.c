/* evoronctl: asks a daemon, or a fleet file, and renders the reply. */
#include <locale.h>
#include <signal.h>
#include <stdio.h>

#include "daemon/common/invocation/invocation.h"
#include "daemon/common/invocation/terminal.h"
#include "daemon/evoronctl/command.h"

static bool dispatch(struct invocation *invocation)
{
    const struct options *options = &invocation->options;
    if (options_have(options, OPTION_VERSION)) {
        puts("evoronctl " BUILD_VERSION);
        return true;
    }
    if (options_have(options, OPTION_HELP)) {
        invocation->operands = options->words;
        return help_run(invocation);
    }
    if (!options->words[0])
        return error_set(&invocation->error, ERROR_BAD_REQUEST,
                         "give a command, such as status or cell: evoronctl --help lists them");

    const struct command *command =
        command_find(options->words, options, &invocation->operands, &invocation->error);
    return command &&
           command_check_usage(command, options, invocation->operands, &invocation->error) &&
           (command->run ? command->run(invocation) : help_run(invocation));
}

int main(int argc, char **argv)
{
    (void)argc;
    /* Ids are UTF-8 whatever the user's locale, and tables need their widths. */
    setlocale(LC_CTYPE, "C.UTF-8");
    signal(SIGPIPE, SIG_IGN);

    struct invocation invocation;
    bool done = invocation_begin(&invocation, argv) && dispatch(&invocation) &&
                terminal_flush(&invocation.error);
    terminal_clear_progress(&invocation.progress);

    enum exit_status status = EXIT_DONE;
    if (!done && !invocation_lost_its_reader(&invocation)) {
        terminal_complain(invocation.error.message);
        status = invocation_exit_status(&invocation);
    }
    invocation_end(&invocation);
    return (int)status;
}
