#include "daemon/evorond/sources/gpsd/gpsd_stream.h"

#include <jansson.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

static const char *text_of(const json_t *report, const char *key)
{
    const char *text = json_string_value(json_object_get(report, key));
    return text ? text : "";
}

static double number_of(const json_t *report, const char *key)
{
    const json_t *value = json_object_get(report, key);
    return json_is_number(value) ? json_number_value(value) : (double)NAN;
}

/* Two receivers never quite agree, so one is followed for as long as it delivers. */
static bool is_heeded(const struct gpsd_stream *stream, const char *device, uint64_t now)
{
    if (stream->wanted_device)
        return strcmp(device, stream->wanted_device) == 0;
    return !stream->following || now - stream->followed_at >= stream->handover_ms ||
           strncmp(device, stream->followed_device, GPSD_DEVICE_SIZE - 1) == 0;
}

/* The report's `time` is not read: receivers get the date wrong, and a fix is fresh on arrival. */
static void read_tpv(struct gpsd_stream *stream, const json_t *report, uint64_t now)
{
    double mode = number_of(report, "mode");
    double lat = number_of(report, "lat");
    double lon = number_of(report, "lon");
    const char *device = text_of(report, "device");
    bool is_fix = (mode == 2 || mode == 3) && fabs(lat) <= 90 && fabs(lon) <= 360;
    if (!is_fix || !is_heeded(stream, device, now) || !stream->on_fix(stream->context, lat, lon))
        return;
    stream->following = true;
    stream->followed_at = now;
    snprintf(stream->followed_device, sizeof stream->followed_device, "%s", device);
}

static void read_line(struct gpsd_stream *stream, uint64_t now)
{
    json_t *report = json_loadb(stream->line, stream->length, JSON_DECODE_INT_AS_REAL, NULL);
    const char *class = text_of(report, "class");
    if (class[0] != '\0')
        stream->greeted = true;
    if (strcmp(class, "TPV") == 0)
        read_tpv(stream, report, now);
    json_decref(report);
}

void gpsd_stream_feed(struct gpsd_stream *stream, const char *bytes, size_t size, uint64_t now)
{
    for (size_t i = 0; i < size; i++) {
        if (bytes[i] == '\n') {
            if (!stream->skipping)
                read_line(stream, now);
            stream->length = 0;
            stream->skipping = false;
        } else if (stream->length < sizeof stream->line) {
            stream->line[stream->length++] = bytes[i];
        } else {
            stream->skipping = true;
        }
    }
}
