#include "proto/gossip/schedule/budget.h"

#include <assert.h>

#include "proto/gossip/values/times.h"

void budget_fill(struct budget *budget, const struct gossip_settings *settings, size_t overhead,
                 int64_t now)
{
    assert(now >= budget->filled_at && budget->credit >= 0);
    int64_t burst = settings->may_burst ? settings->bandwidth : 0;
    int64_t full = greatest((int64_t)(settings->packet_size + overhead), burst) * ONE_SECOND;
    /* The time beyond what fills the bucket is left out, so that the product stays in range. */
    int64_t elapsed = least(now - budget->filled_at, full / settings->bandwidth + 1);
    budget->credit = least(budget->credit + elapsed * settings->bandwidth, full);
    budget->filled_at = now;
}

int64_t budget_wait(const struct budget *budget, const struct gossip_settings *settings,
                    size_t cost)
{
    int64_t lacking = greatest((int64_t)cost * ONE_SECOND - budget->credit, 0);
    return (lacking + settings->bandwidth - 1) / settings->bandwidth;
}

void budget_spend(struct budget *budget, size_t cost)
{
    budget->credit -= (int64_t)cost * ONE_SECOND;
    assert(budget->credit >= 0);
}
