/* Whatever gpsd sends, fixes are on the globe, and the same however the stream is cut up. */
#include <math.h>
#include <stdlib.h>

#include "daemon/evorond/sources/gpsd_stream.h"
#include "tests/fuzz/fuzz.h"

static bool take_fix(void *context, const struct source_fix *fix)
{
    if (!(fabs(fix->lat) <= 90 && fabs(fix->lon) <= 360))
        abort();
    double *checksum = context;
    *checksum += 1000 + fix->lat + fix->lon;
    return fix->lat != 0;
}

static void take_date(void *context, double date, int64_t at)
{
    (void)at;
    if (!isfinite(date))
        abort();
    *(double *)context += date;
}

static double read_in_pieces(const char *bytes, size_t size, size_t piece)
{
    double checksum = 0;
    struct gpsd_stream stream = {.sink = {take_fix, take_date, &checksum},
                                 .handover_ms = GPSD_HANDOVER_MS};
    for (size_t done = 0; done < size; done += piece)
        gpsd_stream_feed(&stream, bytes + done, size - done < piece ? size - done : piece,
                         (struct arrival){0});
    return checksum;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    const char *bytes = (const char *)data;
    if (read_in_pieces(bytes, size, size) != read_in_pieces(bytes, size, 1 + size % 13))
        abort();
    return 0;
}
