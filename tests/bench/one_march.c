/* Prints the CPU seconds of one bare march for every cell. It takes evoronctl's --fleet options. */
#include <stdio.h>

#include "daemon/common/invocation/fleet_view.h"
#include "daemon/common/swarm/engine/marching_cache.h"
#include "tests/bench/stopwatch.h"

enum { ROUNDS = 5 };

int main(int argc, char **argv)
{
    (void)argc;
    struct options options;
    struct error error;
    struct view *view = options_parse(&options, argv, &error)
                            ? fleet_view_load(&options, FLEET_FOR_ANYTHING, NULL, &error)
                            : NULL;
    double seconds[ROUNDS];
    size_t round = 0;
    for (; view && round < ROUNDS; round++) {
        double start = cpu_seconds();
        struct marching_result *result = marching_result_create(
            view_engine(view)->scene, EVORON_MARCH_CELLS, EVORON_NO_KEY, &error);
        if (!result)
            break;
        seconds[round] = cpu_seconds() - start;
        marching_result_release(result);
    }
    view_destroy(view);
    if (round < ROUNDS) {
        fprintf(stderr, "one_march: %s\n", error.message);
        return EXIT_FAILURE;
    }
    printf("%f\n", median(seconds, ROUNDS));
    return EXIT_SUCCESS;
}
