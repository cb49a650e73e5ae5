#include "lib/marching/region/ownership.h"

static bool is_cheaper(const struct ownership *ownership, const struct node_label *a,
                       const struct node_label *b)
{
    if (!label_is_settled(a) || !label_is_settled(b))
        return label_is_settled(a);
    double price = ownership_price(ownership, a), other = ownership_price(ownership, b);
    return price < other || (price == other && a->tag < b->tag);
}

/* A node with no settled label is left with none at all. */
static void put_best_first(const struct ownership *ownership, struct node_label *first)
{
    const struct labels *labels = &ownership->labels;
    for (struct node_label *other = labels_next(labels, first); other;
         other = labels_next(labels, other)) {
        if (!is_cheaper(ownership, other, first))
            continue;
        struct node_label demoted = *first;
        *first = (struct node_label){other->cost, other->time, other->tag, first->next};
        *other = (struct node_label){demoted.cost, demoted.time, demoted.tag, other->next};
    }
    if (!label_is_settled(first))
        *first = (struct node_label){0};
}

static bool add_label(struct ownership *ownership, uint32_t node, struct node_label label,
                      bool keeps_all)
{
    struct labels *labels = &ownership->labels;
    struct node_label *first = &labels->firsts[node];
    put_best_first(ownership, first);
    if (!first->tag || (first->next && !keeps_all)) {
        struct node_label *spare = first->tag ? &labels->chained.items[first->next - 1] : first;
        label.next = spare->next;
        if (is_cheaper(ownership, &label, spare))
            *spare = label;
        return true;
    }
    label.next = first->next;
    if (!ARRAY_PUSH(&labels->chained, label))
        return false;
    first->next = (uint32_t)labels->chained.count;
    return true;
}

static bool add_labels(struct ownership *into, const struct labels *from, const uint16_t *ways,
                       uint32_t first, uint32_t end, bool keeps_all)
{
    for (uint32_t node = first; node < end; node++)
        for (const struct node_label *label = ways[node] ? &from->firsts[node] : NULL; label;
             label = labels_next(from, label))
            if (label_is_settled(label) && !add_label(into, node, *label, keeps_all))
                return false;
    return true;
}

bool ownership_add(struct ownership *ownership, struct labels labels, const uint16_t *ways,
                   struct node_span span, bool keeps_all)
{
    const struct evoron_grid *grid = ownership->grid;
    if (!ownership->labels.firsts) {
        ownership->labels = labels;
        ownership->span = span;
        return true;
    }
    ownership->span = node_span_union(ownership->span, span);
    bool has_memory = add_labels(ownership, &labels, ways, grid->lattice_count,
                                 (uint32_t)grid_node_count(grid), keeps_all);
    for (uint32_t row = span.south; has_memory && row < span.north; row++)
        has_memory = add_labels(ownership, &labels, ways, row * grid->columns + span.west,
                                row * grid->columns + span.east, keeps_all);
    labels_free(&labels);
    return has_memory;
}

static inline uint32_t decide_node(struct ownership *ownership, uint32_t node)
{
    struct node_label *first = &ownership->labels.firsts[node];
    if (first->next || (first->tag && !label_is_settled(first)))
        put_best_first(ownership, first);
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

static bool list_ends(struct ownership *ownership, size_t count)
{
    struct lists_draft draft = {0};
    struct node_span span = ownership->span;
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

bool ownership_decide(struct ownership *ownership, size_t count)
{
    /* The posts come first, since dry nodes go with them. */
    return list_contacts(ownership, count) && list_ends(ownership, count);
}

void ownership_free(struct ownership *ownership)
{
    labels_free(&ownership->labels);
    lists_free(&ownership->ends);
    lists_free(&ownership->contacts);
    *ownership = (struct ownership){.grid = ownership->grid, .drives = ownership->drives};
}
