#include "lib/marching/region/ownership.h"

static bool is_cheaper(const struct node_label *a, const struct node_label *b)
{
    return label_is_settled(a) &&
           (!label_is_settled(b) || a->cost < b->cost || (a->cost == b->cost && a->tag < b->tag));
}

/* A node with no settled label is left with none at all. */
static void put_best_first(const struct labels *labels, struct node_label *first)
{
    for (struct node_label *other = labels_next(labels, first); other;
         other = labels_next(labels, other)) {
        if (!is_cheaper(other, first))
            continue;
        struct node_label demoted = *first;
        *first = (struct node_label){other->cost, other->time, other->tag, first->next};
        *other = (struct node_label){demoted.cost, demoted.time, demoted.tag, other->next};
    }
    if (!label_is_settled(first))
        *first = (struct node_label){0};
}

static inline uint32_t decide_node(struct ownership *ownership, uint32_t node)
{
    struct node_label *first = &ownership->labels.firsts[node];
    if (first->next || (first->tag && !label_is_settled(first)))
        put_best_first(&ownership->labels, first);
    return node < ownership->grid->lattice_count ? ownership_at(ownership, node) : label_key(first);
}

static void list_row_ends(struct ownership *ownership, uint32_t first, uint32_t end,
                          struct lists_draft *draft)
{
    uint32_t before = EVORON_NO_KEY;
    for (uint32_t node = first; node < end; node++)
        labels_fetch_next(&ownership->labels, &ownership->labels.firsts[node]);
    for (uint32_t node = first; node <= end; node++) {
        uint32_t owner = node < end ? decide_node(ownership, node) : EVORON_NO_KEY;
        if (owner == before)
            continue;
        if (before != EVORON_NO_KEY)
            lists_add(draft, before, 2 * (node - 1) + 1);
        if (owner != EVORON_NO_KEY)
            lists_add(draft, owner, 2 * node);
        before = owner;
    }
}

static bool list_ends(struct ownership *ownership, size_t count, struct node_span span)
{
    struct lists_draft draft = {0};
    uint32_t columns = ownership->grid->columns;
    for (uint32_t row = span.south; row < span.north; row++)
        list_row_ends(ownership, row * columns + span.west, row * columns + span.east, &draft);
    return lists_build(&ownership->ends, &draft, count);
}

static bool list_contacts(struct ownership *ownership, size_t count)
{
    const struct evoron_grid *grid = ownership->grid;
    struct lists_draft draft = {0};
    for (uint32_t i = 0; i < grid->posts.count; i++) {
        uint32_t a = decide_node(ownership, grid->lattice_count + i);
        uint32_t b = decide_node(ownership, grid->lattice_count + grid->posts.items[i].next);
        if (a != b && a != EVORON_NO_KEY && b != EVORON_NO_KEY) {
            lists_add(&draft, a, b);
            lists_add(&draft, b, a);
        }
    }
    return lists_build(&ownership->contacts, &draft, count);
}

bool ownership_decide(struct ownership *ownership, size_t count, struct node_span span)
{
    /* The posts come first, since dry nodes go with them. */
    return list_contacts(ownership, count) && list_ends(ownership, count, span);
}

void ownership_free(struct ownership *ownership)
{
    labels_free(&ownership->labels);
    lists_free(&ownership->ends);
    lists_free(&ownership->contacts);
}
