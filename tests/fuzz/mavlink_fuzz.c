/*
 * Whatever comes over a MAVLink link, fixes are on the globe and not from the future, and all that
 * is sent back is heartbeats and requests for messages. The input is read twice: as it is, and as
 * frames with their checksums mended, which a fuzzer would rarely find by itself.
 */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "daemon/evorond/sources/autopilot.h"
#include "daemon/evorond/sources/freshness.h"
#include "tests/fuzz/fuzz.h"
#include "tests/support/mavlink_checksum.h"

struct vehicle {
    struct mavlink_reader reader;
    struct autopilot autopilot;
    struct freshness freshness;
    int64_t now;
};

static bool take_fix(void *context, const struct source_fix *fix)
{
    struct vehicle *vehicle = context;
    int64_t taken_at;
    bool is_new = freshness_judge(&vehicle->freshness, fix, &taken_at);
    if (!(fabs(fix->lat) <= 90 && fabs(fix->lon) <= 180) || (fix->lat == 0 && fix->lon == 0) ||
        taken_at > vehicle->now)
        abort();
    return is_new;
}

static void take_date(void *context, double date, int64_t at)
{
    if (!(date > 0) || at > ((struct vehicle *)context)->now)
        abort();
}

static void on_sent(void *context, const struct mavlink_frame *frame)
{
    (void)context;
    bool is_request =
        frame->id == MAVLINK_COMMAND_LONG && mavlink_frame_number(frame->payload + 28, 2) == 511;
    if (frame->id != MAVLINK_HEARTBEAT && !is_request)
        abort();
}

static void on_frame(void *context, const struct mavlink_frame *frame)
{
    struct vehicle *vehicle = context;
    vehicle->now += (int64_t)frame->sequence * 30;
    autopilot_hear(&vehicle->autopilot, frame, (struct arrival){vehicle->now, vehicle->now});
    autopilot_speak(&vehicle->autopilot, vehicle->now, on_sent, NULL);
    double percent = autopilot_charge(&vehicle->autopilot).percent;
    if (percent < 0 || percent > 100)
        abort();
}

static void read_in_pieces(const uint8_t *bytes, size_t size, size_t piece)
{
    struct vehicle vehicle = {.autopilot.sink = {take_fix, take_date, &vehicle}, .now = 1};
    for (size_t done = 0; done < size; done += piece)
        mavlink_frame_read(&vehicle.reader, bytes + done, size - done < piece ? size - done : piece,
                           on_frame, &vehicle);
}

static void mend_checksums(uint8_t *bytes, size_t size)
{
    static const uint8_t EXTRAS[256] = {[0] = 50,   [1] = 124,   [2] = 137,  [24] = 24,  [33] = 104,
                                        [76] = 152, [147] = 154, [193] = 71, [230] = 163};
    for (size_t at = 0; at + 10 < size; at++) {
        uint8_t *frame = bytes + at;
        size_t length = (frame[0] == 0xfe ? 6 : 10) + (size_t)frame[1];
        if ((frame[0] != 0xfe && frame[0] != 0xfd) || at + length + 2 > size)
            continue;
        uint16_t sum = mavlink_checksum(frame, length, EXTRAS[frame[frame[0] == 0xfe ? 5 : 7]]);
        frame[length] = (uint8_t)sum;
        frame[length + 1] = (uint8_t)(sum >> 8);
        at += length + 1;
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    read_in_pieces(data, size, 1 + size % 97);
    uint8_t *mended = malloc(size + 1);
    if (!mended)
        return 0;
    memcpy(mended, data, size);
    mend_checksums(mended, size);
    read_in_pieces(mended, size, size);
    free(mended);
    return 0;
}
