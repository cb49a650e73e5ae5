/* What a call that can fail returns. */
#ifndef EVORON_STATUS_H
#define EVORON_STATUS_H

#ifdef __cplusplus
extern "C" {
#endif

enum evoron_status {
    EVORON_OK = 0,
    EVORON_NO_MEMORY = 1,
    EVORON_INVALID = 2,     /* an argument breaks the call's contract, as NaN and infinity do */
    EVORON_TOO_FAR = 3,     /* further than EVORON_RANGE from the origin */
    EVORON_TOO_MANY = 4,    /* the buffer is too small, or a key is above EVORON_KEY_MAX */
    EVORON_TOO_SLOW = 5,    /* under the time metric, the cruise speed is not above the flow's */
    EVORON_UNSUPPORTED = 6, /* defined for the paper's metric only */
    EVORON_NO_POSITION = 7, /* there is no vehicle to answer for */
    EVORON_UNREACHABLE = 8, /* land or the current leaves no route to the place */
    EVORON_CANCELLED = 9,   /* the caller's progress report asked to stop */
};

/* A phrase in lower case, such as "out of memory". Never NULL. */
const char *evoron_status_text(enum evoron_status status);

#ifdef __cplusplus
}
#endif

#endif
