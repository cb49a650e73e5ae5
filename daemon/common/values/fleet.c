#include "daemon/common/values/fleet.h"

#include <stdlib.h>

void fleet_free(struct fleet *fleet)
{
    free(fleet->vehicles);
    *fleet = (struct fleet){0};
}
