/*
 * Takes the targets that are this vehicle's own. Every vehicle can run it on the same list, and
 * each target is then taken once.
 *
 *     cc -o own_targets own_targets.c $(pkg-config --cflags --libs evoron)
 *     ./own_targets buoy 120 -40 wreck 900 310
 */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <evoron/client.h>

enum { TIMEOUT_MS = 5000 };

static bool add_number(struct evoron_params *params, const char *key, const char *text)
{
    char *end = NULL;
    evoron_params_number(params, key, strtod(text, &end));
    return end != text && *end == '\0';
}

static bool add_targets(struct evoron_params *params, int count, char **words)
{
    bool valid = count > 0 && count % 3 == 0;
    evoron_params_begin_list(params, "targets");
    for (int i = 0; valid && i < count; i += 3) {
        evoron_params_begin_map(params, NULL);
        evoron_params_text(params, "id", words[i]);
        valid =
            add_number(params, "east", words[i + 1]) && add_number(params, "north", words[i + 2]);
        evoron_params_end(params);
    }
    evoron_params_end(params);
    return valid;
}

static void print_own(const struct evoron_value *status, const struct evoron_value *assignment)
{
    const char *own_id = evoron_value_text(evoron_value_get(status, "id"));
    const struct evoron_value *targets = evoron_value_get(assignment, "targets");
    for (size_t i = 0; i < evoron_value_count(targets); i++) {
        const struct evoron_value *target = evoron_value_at(targets, i);
        /* A target that no vehicle can reach has no owner. */
        const char *owner = evoron_value_text(evoron_value_get(target, "owner"));
        if (owner && strcmp(owner, own_id) == 0)
            printf("%s: steer %.0f degrees at %.2f m/s\n",
                   evoron_value_text(evoron_value_get(target, "id")),
                   evoron_value_number(evoron_value_get(target, "heading")),
                   evoron_value_number(evoron_value_get(target, "speed")));
    }
}

int main(int argc, char **argv)
{
    struct evoron_client *client = evoron_client_create();
    struct evoron_params *params = evoron_params_create();
    struct evoron_message *status = NULL;
    struct evoron_message *assignment = NULL;

    /* Each call gives EVORON_CLIENT_OK, which is 0, or a reason. */
    if (!params || !add_targets(params, argc - 1, argv + 1))
        fprintf(stderr, "usage: %s NAME EAST NORTH [NAME EAST NORTH]...\n", argv[0]);
    else if (evoron_client_connect(client, NULL, TIMEOUT_MS) ||
             evoron_client_call(client, "status", NULL, TIMEOUT_MS, &status) ||
             evoron_client_call(client, "assign", params, TIMEOUT_MS, &assignment))
        fprintf(stderr, "%s\n", evoron_client_error_message(client));
    else
        print_own(evoron_message_value(status), evoron_message_value(assignment));

    int result = assignment ? EXIT_SUCCESS : EXIT_FAILURE;
    evoron_message_destroy(assignment);
    evoron_message_destroy(status);
    evoron_params_destroy(params);
    evoron_client_destroy(client);
    return result;
}
