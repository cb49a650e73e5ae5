#include "daemon/common/swarm/engine/engines.h"

#include "daemon/common/swarm/engine/exact.h"
#include "daemon/common/swarm/engine/marching.h"

/* The first that suits is chosen, and the last suits any settings. */
static const struct engine_kind *const KINDS[] = {
    &MARCHING_ENGINE,
    &EXACT_ENGINE,
};

enum { KIND_COUNT = sizeof KINDS / sizeof KINDS[0] };

const struct engine_kind *engines_choose(const struct view_settings *settings)
{
    size_t i = 0;
    while (i + 1 < KIND_COUNT && !KINDS[i]->suits(settings))
        i++;
    return KINDS[i];
}
