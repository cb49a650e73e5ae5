#include "lib/marching/region/holdings.h"

static void list_row_ends(const struct holdings *holdings, uint32_t first, uint32_t end,
                          struct lists_draft *draft)
{
    uint32_t before = EVORON_NO_KEY;
    for (uint32_t node = first; node <= end; node++) {
        uint32_t holder = node < end ? holdings_holder(holdings, node) : EVORON_NO_KEY;
        if (holder == before)
            continue;
        if (before != EVORON_NO_KEY)
            lists_add(draft, before, 2 * (node - 1) + 1);
        if (holder != EVORON_NO_KEY)
            lists_add(draft, holder, 2 * node);
        before = holder;
    }
}

static bool list_ends(struct holdings *holdings, size_t count, struct node_span span)
{
    struct lists_draft draft = {0};
    uint32_t columns = holdings->grid->columns;
    for (uint32_t row = span.south; row < span.north; row++)
        list_row_ends(holdings, row * columns + span.west, row * columns + span.east, &draft);
    return lists_build(&holdings->ends, &draft, count);
}

static bool list_contacts(struct holdings *holdings, size_t count)
{
    const struct evoron_grid *grid = holdings->grid;
    struct lists_draft draft = {0};
    for (uint32_t i = 0; i < grid->posts.count; i++) {
        uint32_t a = holdings_label_holder(holdings, grid->lattice_count + i);
        uint32_t b =
            holdings_label_holder(holdings, grid->lattice_count + grid->posts.items[i].next);
        if (a != b && a != EVORON_NO_KEY && b != EVORON_NO_KEY) {
            lists_add(&draft, a, b);
            lists_add(&draft, b, a);
        }
    }
    return lists_build(&holdings->contacts, &draft, count);
}

bool holdings_survey(struct holdings *holdings, size_t count, struct node_span span)
{
    return list_ends(holdings, count, span) && list_contacts(holdings, count);
}

void holdings_free(struct holdings *holdings)
{
    labels_free(&holdings->labels);
    lists_free(&holdings->ends);
    lists_free(&holdings->contacts);
}
