#include "daemon/swarm/engine/engines.h"

#include "daemon/swarm/engine/exact.h"
#include "daemon/swarm/engine/marching.h"

/* The first that suits is chosen, and the last suits any settings. */
static const struct engine_kind *const KINDS[] = {
    &MARCHING_ENGINE,
    &EXACT_ENGINE,
};

const struct engine_kind *engines_choose(const struct view_settings *settings)
{
    const struct engine_kind *const *kind = KINDS;
    while (!(*kind)->suits(settings))
        kind++;
    return *kind;
}
