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

static inline uint32_t survey_node(struct holdings *holdings, uint32_t node)
{
    struct node_label *first = &holdings->labels.firsts[node];
    if (first->next || (first->tag && !label_is_settled(first)))
        put_best_first(&holdings->labels, first);
    return node < holdings->grid->lattice_count ? holdings_holder(holdings, node)
                                                : label_key(first);
}

static void list_row_ends(struct holdings *holdings, uint32_t first, uint32_t end,
                          struct lists_draft *draft)
{
    uint32_t before = EVORON_NO_KEY;
    for (uint32_t node = first; node < end; node++)
        labels_fetch_next(&holdings->labels, &holdings->labels.firsts[node]);
    for (uint32_t node = first; node <= end; node++) {
        uint32_t holder = node < end ? survey_node(holdings, node) : EVORON_NO_KEY;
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
        uint32_t a = survey_node(holdings, grid->lattice_count + i);
        uint32_t b = survey_node(holdings, grid->lattice_count + grid->posts.items[i].next);
        if (a != b && a != EVORON_NO_KEY && b != EVORON_NO_KEY) {
            lists_add(&draft, a, b);
            lists_add(&draft, b, a);
        }
    }
    return lists_build(&holdings->contacts, &draft, count);
}

bool holdings_survey(struct holdings *holdings, size_t count, struct node_span span)
{
    /* The posts come first, since dry nodes go with them. */
    return list_contacts(holdings, count) && list_ends(holdings, count, span);
}

void holdings_free(struct holdings *holdings)
{
    labels_free(&holdings->labels);
    lists_free(&holdings->ends);
    lists_free(&holdings->contacts);
}
