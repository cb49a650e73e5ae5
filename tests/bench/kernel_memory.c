/*
 * The heap that a graph takes, read after every insertion so as to see each array just after it has
 * doubled. Run it without glibc's cache of freed blocks, which would count as in use.
 */
#include <malloc.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "tests/lib/fleets.h"
#include "tests/lib/must.h"

enum {
    FEWEST_PEERS = 31,
    MOST_PEERS = 9999,
    TARGET = 100,
};

static size_t heap_in_use(void)
{
    struct mallinfo2 heap = mallinfo2();
    return heap.uordblks + heap.hblkhd;
}

int main(void)
{
    struct random random = {1};
    struct evoron_graph *graph;
    size_t before = heap_in_use();
    must(evoron_graph_create(&(struct evoron_model){.flow_speed = 0.5}, 0, NULL, &graph));
    double most = 0, bytes = 0;
    for (uint32_t key = 0; key <= MOST_PEERS; key++) {
        must(evoron_graph_put(graph, key, random_position(&random, SCATTERED_EXTENT)));
        if (key >= FEWEST_PEERS) {
            bytes = (double)(heap_in_use() - before) / key;
            most = fmax(most, bytes);
        }
    }
    evoron_graph_destroy(graph);
    printf("\nbytes a peer: %.0f in a fleet of 10,000, at most %.0f from 32 on; target %d %s\n",
           bytes, most, TARGET, most <= TARGET ? "met" : "MISSED");
    return EXIT_SUCCESS;
}
