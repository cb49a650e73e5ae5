/* evorond: gossips this vehicle's position, and serves its share of the water. */
#include <fcntl.h>
#include <getopt.h>
#include <malloc.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "daemon/common/values/date.h"
#include "daemon/evorond/daemon.h"

enum { EXIT_BAD_INPUT = 2 };

static const char HELP[] =
    "Usage: evorond --config FILE [--id ID] [--check]\n"
    "\n"
    "Gossips with this vehicle's swarm, and serves its jobs, routes and cell on a Unix socket.\n"
    "It stays in the foreground and logs to standard error.\n"
    "\n"
    "  -c, --config FILE  the configuration; see evorond.yaml(5)\n"
    "      --id ID        this vehicle's name, instead of the file's or the host name\n"
    "      --check        check the file and all that it names, then exit\n"
    "  -h, --help         show this help\n"
    "      --version      show the version\n"
    "\n"
    "SIGHUP reloads the configuration. SIGTERM and SIGINT leave the swarm and exit.\n"
    "Query the daemon with evoronctl.\n";

enum action {
    ACTION_RUN,
    ACTION_CHECK,
    ACTION_HELP,
    ACTION_VERSION,
};

struct arguments {
    enum action action;
    const char *config;
    const char *id;
};

static bool parse_arguments(int argc, char **argv, struct arguments *arguments, struct error *error)
{
    static const struct option known[] = {
        {"config", required_argument, NULL, 'c'}, {"id", required_argument, NULL, 'i'},
        {"check", no_argument, NULL, 'k'},        {"help", no_argument, NULL, 'h'},
        {"version", no_argument, NULL, 'v'},      {0},
    };
    for (int at = optind, option; (option = getopt_long(argc, argv, "+:c:h", known, NULL)) != -1;
         at = optind) {
        switch (option) {
        case 'c':
            arguments->config = optarg;
            break;
        case 'i':
            arguments->id = optarg;
            break;
        case 'k':
            arguments->action = ACTION_CHECK;
            break;
        case 'h':
        case 'v':
            arguments->action = option == 'h' ? ACTION_HELP : ACTION_VERSION;
            return true;
        case ':':
            return error_set(error, ERROR_BAD_REQUEST, "%s needs a value", argv[at]);
        default:
            return error_set(error, ERROR_BAD_REQUEST, "unknown option %s", argv[at]);
        }
    }
    if (optind < argc)
        return error_set(error, ERROR_BAD_REQUEST, "unexpected argument %s", argv[optind]);
    return arguments->config || error_set(error, ERROR_BAD_REQUEST, "--config FILE is needed");
}

static void log_as_warning(void *log, const char *message)
{
    log_warning(log, "%s", message);
}

static void report_valid(struct daemon *daemon)
{
    struct reporter reporter = {.warn = log_as_warning, .context = &daemon->log};
    struct view_settings settings = daemon->setup.settings;
    settings.date = view_settings_choose_date(&settings, date_now(), NAN);
    setup_list_warnings(&daemon->setup, &reporter);
    upkeep_warn_of_date(&settings, &reporter);
    log_info(&daemon->log, "%s is valid", daemon->config_path);
}

static int load_and_act(struct daemon *daemon, enum action action)
{
    struct setup *setup = &daemon->setup;
    struct error error;
    if (!setup_load(setup, daemon->config_path, daemon->id_option, NULL, &error)) {
        log_error(&daemon->log, "%s", error.message);
        return EXIT_BAD_INPUT;
    }
    int status = EXIT_SUCCESS;
    if (action == ACTION_CHECK) {
        report_valid(daemon);
    } else if (!daemon_run(daemon, &error)) {
        log_error(&daemon->log, "%s", error.message);
        status = EXIT_FAILURE;
    }
    setup_free(setup);
    return status;
}

static int run(const struct arguments *arguments)
{
    struct daemon *daemon = calloc(1, sizeof *daemon);
    int status = daemon ? uv_loop_init(&daemon->loop) : UV_ENOMEM;
    if (status != 0) {
        fprintf(stderr, "evorond: cannot start: %s\n", uv_strerror(status));
        free(daemon);
        return EXIT_FAILURE;
    }
    daemon->config_path = arguments->config;
    daemon->id_option = arguments->id;
    log_init(&daemon->log, stderr, &daemon->loop);
    status = load_and_act(daemon, arguments->action);
    uv_loop_close(&daemon->loop);
    free(daemon);
    return status;
}

/* Otherwise a socket could take the place of the log, and libuv aborts on closing one of these. */
static void fill_standard_descriptors(void)
{
    int fd;
    do
        fd = open("/dev/null", O_RDWR);
    while (fd >= 0 && fd <= STDERR_FILENO);
    if (fd >= 0)
        close(fd);
}

/*
 * Marches take turns on several threads, and glibc would keep the megabytes of one for each. It
 * would also come to take their large arrays from the heap, and clear the parts that they never
 * use.
 */
static void keep_heap_small(void)
{
#ifdef M_ARENA_MAX
    mallopt(M_ARENA_MAX, 1);
    mallopt(M_MMAP_THRESHOLD, 1 << 20);
#endif
}

/* One for each worker, the reload and the disk, so that none waits in libuv's pool for another. */
static void size_thread_pool(void)
{
    char size[8];
    snprintf(size, sizeof size, "%d", WORKERS_COUNT + 2);
    setenv("UV_THREADPOOL_SIZE", size, true);
}

int main(int argc, char **argv)
{
    struct arguments arguments = {0};
    struct error error;
    if (!parse_arguments(argc, argv, &arguments, &error)) {
        fprintf(stderr, "evorond: %s; see evorond --help\n", error.message);
        return EXIT_BAD_INPUT;
    }
    if (arguments.action == ACTION_HELP || arguments.action == ACTION_VERSION) {
        fputs(arguments.action == ACTION_HELP ? HELP : "evorond " BUILD_VERSION "\n", stdout);
        return EXIT_SUCCESS;
    }
    fill_standard_descriptors();
    keep_heap_small();
    size_thread_pool();
    signals_prepare();
    return run(&arguments);
}
