#include "lib/marching/region/holdings.h"

#include "lib/marching/front/front.h"

static bool list_ends(struct holdings *holdings, size_t count, uint32_t first, uint32_t last)
{
    struct lists_draft draft = {0};
    uint32_t columns = holdings->grid->columns, before = EVORON_NO_KEY;
    for (uint32_t node = first * columns; node < (last + 1) * columns; node++) {
        uint32_t holder = holdings_holder(holdings, node);
        if (holder == before)
            continue;
        if (before != EVORON_NO_KEY)
            lists_add(&draft, before, 2 * (node - 1) + 1);
        if (holder != EVORON_NO_KEY)
            lists_add(&draft, holder, 2 * node);
        before = holder;
    }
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

bool holdings_survey(struct holdings *holdings, size_t count, uint32_t first, uint32_t last)
{
    return list_ends(holdings, count, first, last) && list_contacts(holdings, count);
}

void holdings_free(struct holdings *holdings)
{
    labels_free(&holdings->labels);
    lists_free(&holdings->ends);
    lists_free(&holdings->contacts);
}
