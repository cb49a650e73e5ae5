#include "daemon/helpers/web/http/event_stream.h"

#include <poll.h>
#include <stdlib.h>
#include <string.h>

#include "daemon/common/invocation/terminal.h"

enum { BLOCK_SIZE = 16 << 10 };

/* Seconds. */
static const double DEPARTURE_CHECK = 0.25; /* so that a client's place is soon free again */
static const double LONGEST_SILENCE = 10;   /* less than a proxy or our own server puts up with */

struct event_stream {
    struct event_reader reader;
    int fd;
    char *text; /* being sent, or NULL */
    size_t size, sent;
    double speak_by;
};

static bool has_departed(int fd)
{
    struct pollfd client = {.fd = fd, .events = POLLRDHUP};
    return poll(&client, 1, 0) == 1;
}

static bool await_text(struct event_stream *stream)
{
    while (!stream->text) {
        if (terminal_now() >= stream->speak_by) {
            stream->text = strdup(":\n\n");
            break;
        }
        if (has_departed(stream->fd) ||
            !subscription_next(&stream->reader, DEPARTURE_CHECK, &stream->text))
            return false;
    }
    if (!stream->text)
        return false;
    stream->size = strlen(stream->text);
    stream->sent = 0;
    stream->speak_by = terminal_now() + LONGEST_SILENCE;
    return true;
}

static ssize_t read_stream(void *context, uint64_t position, char *buffer, size_t capacity)
{
    (void)position;
    struct event_stream *stream = context;
    if (!stream->text && !await_text(stream))
        return MHD_CONTENT_READER_END_OF_STREAM;
    size_t left = stream->size - stream->sent, size = left < capacity ? left : capacity;
    memcpy(buffer, stream->text + stream->sent, size);
    stream->sent += size;
    if (stream->sent == stream->size) {
        free(stream->text);
        stream->text = NULL;
    }
    return (ssize_t)size;
}

static void end_stream(void *context)
{
    struct event_stream *stream = context;
    subscription_leave(&stream->reader);
    free(stream->text);
    free(stream);
}

struct MHD_Response *event_stream_respond(struct subscription *subscription, int fd)
{
    struct event_stream *stream = malloc(sizeof *stream);
    if (!stream)
        return NULL;
    *stream = (struct event_stream){.reader = subscription_join(subscription), .fd = fd};
    struct MHD_Response *response = MHD_create_response_from_callback(
        MHD_SIZE_UNKNOWN, BLOCK_SIZE, read_stream, stream, end_stream);
    if (!response)
        end_stream(stream);
    return response;
}
