#include "daemon/evorond/sources/gpsd_stream.h"

#include <ctype.h>
#include <jansson.h>
#include <math.h>
#include <string.h>

#include "daemon/common/input/text/timestamp.h"
#include "proto/gossip/gossip.h"

/* Receivers name their datum in only some of their reports. */
enum { DATUM_LASTS_MS = 10000 };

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

static double date_of(const json_t *report)
{
    double date;
    struct error error;
    return timestamp_parse(text_of(report, "time"), &date, &error) ? date : (double)NAN;
}

static bool is_wanted(const struct gpsd_stream *stream, const char *device)
{
    return !stream->wanted_device || strcmp(device, stream->wanted_device) == 0;
}

/* Two receivers never quite agree, so one is followed for as long as it delivers. */
static bool may_follow(const struct gpsd_stream *stream, const struct source_fix *fix)
{
    return !stream->following || fix->receiver == stream->followed_receiver ||
           fix->arrival.read_at - stream->followed_at >= stream->handover_ms;
}

/* Receivers write WGS84, WGS 84, WGS-84 (G1150) or, in NMEA, W84. */
static bool is_wgs84(const char *datum)
{
    char bare[sizeof "WGS84"] = "";
    for (size_t length = 0; *datum && length < sizeof bare - 1; datum++)
        if (isalnum((unsigned char)*datum))
            bare[length++] = (char)toupper((unsigned char)*datum);
    return strcmp(bare, "WGS84") == 0 || strcmp(bare, "W84") == 0;
}

static void note_datum(struct gpsd_stream *stream, const char *datum, int64_t now)
{
    if (datum[0] == '\0' && now - stream->datum_at < DATUM_LASTS_MS)
        return;
    size_t length = 0;
    for (const char *at = is_wgs84(datum) ? "" : datum; *at && length < GPSD_DATUM_SIZE - 1; at++)
        stream->datum[length++] = (char)(*at >= ' ' && *at <= '~' ? *at : '?');
    stream->datum[length] = '\0';
    stream->datum_at = now;
}

static void read_tpv(struct gpsd_stream *stream, const json_t *report, struct arrival arrival)
{
    const char *device = text_of(report, "device");
    if (!is_wanted(stream, device))
        return;
    stream->lacks_receiver = false;
    double mode = number_of(report, "mode");
    struct source_fix fix = {
        .lat = number_of(report, "lat"),
        .lon = number_of(report, "lon"),
        .arrival = arrival,
        .stamp = date_of(report),
        .receiver = gossip_hash(device, strlen(device)),
    };
    bool is_fix = (mode == 2 || mode == 3) && fabs(fix.lat) <= 90 && fabs(fix.lon) <= 360;
    if (!is_fix || !may_follow(stream, &fix))
        return;
    note_datum(stream, text_of(report, "datum"), arrival.read_at);
    if (!stream->sink.take_fix(stream->sink.context, &fix))
        return;
    if (!isnan(fix.stamp))
        stream->sink.take_date(stream->sink.context, fix.stamp, arrival.earliest);
    stream->following = true;
    stream->followed_receiver = fix.receiver;
    stream->followed_at = arrival.read_at;
}

static void read_devices(struct gpsd_stream *stream, const json_t *report)
{
    const json_t *devices = json_object_get(report, "devices");
    stream->lacks_receiver = true;
    for (size_t i = 0; i < json_array_size(devices); i++)
        if (is_wanted(stream, text_of(json_array_get(devices, i), "path")))
            stream->lacks_receiver = false;
}

/* `activated` is a date, or 0 or absent for a device that has gone. */
static void read_device(struct gpsd_stream *stream, const json_t *report)
{
    if (!is_wanted(stream, text_of(report, "path")))
        return;
    if (text_of(report, "activated")[0] != '\0' || number_of(report, "activated") > 0) {
        stream->device_added = true;
        stream->lacks_receiver = false;
    } else {
        stream->device_removed = true;
    }
}

static void read_line(struct gpsd_stream *stream, struct arrival arrival)
{
    json_t *report = json_loadb(stream->line, stream->length, JSON_DECODE_INT_AS_REAL, NULL);
    const char *class = text_of(report, "class");
    if (class[0] != '\0')
        stream->is_gpsd = true;
    if (strcmp(class, "TPV") == 0)
        read_tpv(stream, report, arrival);
    else if (strcmp(class, "DEVICES") == 0)
        read_devices(stream, report);
    else if (strcmp(class, "DEVICE") == 0)
        read_device(stream, report);
    json_decref(report);
}

void gpsd_stream_feed(struct gpsd_stream *stream, const char *bytes, size_t size,
                      struct arrival arrival)
{
    for (size_t i = 0; i < size; i++) {
        if (bytes[i] == '\n') {
            read_line(stream, arrival);
            stream->length = 0;
        } else if (stream->length < sizeof stream->line) {
            stream->line[stream->length++] = bytes[i];
        }
    }
}
