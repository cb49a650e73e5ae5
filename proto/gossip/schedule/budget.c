#include "proto/gossip/schedule/budget.h"

static int64_t cost(const struct gossip_address *to, size_t size)
{
    return (int64_t)(size + gossip_address_overhead(to)) * 1000;
}

int64_t budget_room(struct budget *budget, const struct gossip_settings *settings,
                    const struct gossip_address *to, int64_t now)
{
    int64_t full = cost(to, settings->packet_size);
    int64_t elapsed = now - budget->filled_at;
    /* Even a byte a second fills it in `full` milliseconds, and the product stays in range. */
    budget->credit += (elapsed < full ? elapsed : full) * settings->bandwidth;
    if (budget->credit > full)
        budget->credit = full;
    budget->filled_at = now;
    return budget->credit / 1000 - gossip_address_overhead(to);
}

int64_t budget_wait(const struct budget *budget, const struct gossip_settings *settings,
                    const struct gossip_address *to, size_t size)
{
    return (cost(to, size) - budget->credit + settings->bandwidth - 1) / settings->bandwidth;
}

size_t budget_spend(struct budget *budget, const struct gossip_address *to, size_t size)
{
    budget->credit -= cost(to, size);
    return size + gossip_address_overhead(to);
}
