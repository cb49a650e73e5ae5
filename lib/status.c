#include <evoron/status.h>

const char *evoron_status_text(enum evoron_status status)
{
    switch (status) {
    case EVORON_OK:
        return "done";
    case EVORON_NO_MEMORY:
        return "out of memory";
    case EVORON_INVALID:
        return "an argument is out of range or not a number";
    case EVORON_TOO_FAR:
        return "more than 500 km from the origin";
    case EVORON_TOO_MANY:
        return "too many to hold";
    case EVORON_TOO_SLOW:
        return "the cruise speed is not above the flow's";
    case EVORON_UNSUPPORTED:
        return "defined only for the energy metric, in a flow, with no cruise speed";
    case EVORON_NO_POSITION:
        return "no vehicle with a position";
    case EVORON_UNREACHABLE:
        return "no route leads there";
    case EVORON_CANCELLED:
        return "cancelled";
    }
    return "unknown status";
}
