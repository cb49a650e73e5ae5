/* evoronctl: asks a daemon, or a fleet file, and renders the reply. */
#include <locale.h>
#include <signal.h>
#include <stdio.h>

#include "daemon/evoronctl/command.h"
#include "daemon/evoronctl/invocation/invocation.h"
#include "daemon/evoronctl/invocation/terminal.h"

static bool dispatch(struct session *session)
{
    const struct options *options = &session->options;
    if (options_have(options, OPTION_VERSION)) {
        puts("evoronctl " BUILD_VERSION);
        return true;
    }
    if (options_have(options, OPTION_HELP)) {
        session->operands = options->words;
        return help_run(session);
    }
    if (!options->words[0])
        return error_set(&session->error, ERROR_BAD_REQUEST,
                         "give a command, such as status or cell: evoronctl --help lists them");

    const struct command *command =
        command_find(options->words, options, &session->operands, &session->error);
    return command && command_check_usage(command, options, session->operands, &session->error) &&
           command->run(session);
}

int main(int argc, char **argv)
{
    /* Ids are UTF-8 whatever the user's locale, and tables need their widths. */
    setlocale(LC_CTYPE, "C.UTF-8");
    signal(SIGPIPE, SIG_IGN);

    struct session session;
    bool done = session_begin(&session, argv + (argc > 0)) && dispatch(&session) &&
                terminal_flush(&session.error);
    terminal_clear_progress(&session.progress);

    enum exit_status status = EXIT_DONE;
    if (!done && !session_lost_its_reader(&session)) {
        terminal_complain(session.error.message);
        status = session_exit_status(&session);
    }
    session_end(&session);
    return (int)status;
}
