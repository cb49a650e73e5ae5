/*
 * Any bytes on the socket, arriving in pieces. Each request is answered from a small view, and must
 * give a reply that a client can read, or a refusal in one line, and leave the view as it was.
 */
#include <assert.h>
#include <float.h>
#include <math.h>
#include <string.h>

#include "daemon/common/swarm/query/params.h"
#include "daemon/common/swarm/query/query.h"
#include "proto/rpc/envelope.h"
#include "proto/tree/message.h"
#include "proto/tree/stream.h"
#include "tests/fuzz/fuzz.h"

static const struct plane plane = {.origin = {PLACE_GEOGRAPHIC, .lat = 54.55, .lon = 10.3}};

static struct view *small_view(void)
{
    static const struct view_vehicle vehicles[] = {
        {"own", .has_position = true, .position = {0, 0}},
        {"abeam", .has_position = true, .position = {20000, 300000}},
        {"shadowed", .has_position = true, .position = {500000, 0}},
        {"lost", .has_position = false},
    };
    struct view_settings settings = {.flow = {.speed = 0.5, .toward = 90}};
    struct error error;
    struct view *view = view_create("own", "evoron", &plane, &settings, &error);
    assert(view);
    for (size_t i = 0; i < sizeof vehicles / sizeof *vehicles; i++) {
        bool put = view_put(view, &vehicles[i], &error);
        assert(put);
    }
    return view;
}

static void check_finite(const struct evoron_value *value)
{
    assert(evoron_value_kind(value) != EVORON_VALUE_OTHER);
    assert(evoron_value_kind(value) != EVORON_VALUE_NUMBER || isfinite(evoron_value_number(value)));
    for (size_t i = 0; i < evoron_value_count(value); i++)
        check_finite(evoron_value_at(value, i));
}

static void check_response(const struct writer *response, uint32_t msgid)
{
    struct error error;
    struct rpc_answer answer;
    struct evoron_message *message = message_decode(response->data, response->size, &error);
    bool is_answer = message && rpc_read_answer(message, &answer);
    assert(is_answer && answer.msgid == msgid);
    assert(!answer.error_code || (*answer.error_message && !strchr(answer.error_message, '\n')));
    check_finite(answer.value);
    evoron_message_destroy(message);
}

/* What set_position and set_flow would hand on. */
static void check_command_params(const struct evoron_value *params)
{
    struct error error;
    struct evoron_position position;
    double ttl = 0, speed = 0, toward = 0;
    if (params_position(params, &plane, &position, &error))
        assert(hypot(position.east, position.north) <= 500e6 + 1);
    if (params_number(params, "ttl", 0, DBL_MAX, &ttl, &error))
        assert(ttl >= 0 && isfinite(ttl));
    if (params_flow(params, &speed, &toward, &error))
        assert(speed >= 0 && isfinite(speed) && toward >= 0 && toward < 360);
}

static void serve(struct view *view, const struct evoron_message *message)
{
    struct error error;
    struct rpc_request request;
    struct writer response = {0};
    bool answered = rpc_read_request(message, &request, &error);
    if (answered) {
        check_command_params(request.params);
        rpc_begin_result(&response, request.msgid);
        answered = query_answer(view, &(struct query){request.method, request.params, .now = 1},
                                &response, &error);
    }
    if (answered) {
        rpc_end_result(&response);
    } else {
        writer_reset(&response);
        rpc_write_error(&response, request.msgid, &error);
    }
    check_response(&response, request.msgid);
    writer_free(&response);
}

/* Returns false once the framing is lost. */
static bool serve_arrived(struct view *view, struct rpc_stream *stream)
{
    struct error error;
    struct evoron_message *message;
    while (rpc_stream_next(stream, &message, &error)) {
        if (!message)
            return true;
        /* A client reads whatever is at its socket too. */
        rpc_read_answer(message, &(struct rpc_answer){0});
        serve(view, message);
        evoron_message_destroy(message);
    }
    struct writer response = {0};
    rpc_write_error(&response, rpc_stream_refused_msgid(stream), &error);
    check_response(&response, rpc_stream_refused_msgid(stream));
    writer_free(&response);
    return false;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct view *view = small_view();
    uint64_t revision = view_cell_revision(view);
    struct rpc_stream stream;
    struct error error;
    rpc_stream_init(&stream, RPC_MAX_REQUEST_SIZE);
    size_t piece = 1 + size % 23;
    for (size_t at = 0; at < size; at += piece)
        if (!rpc_stream_feed(&stream, data + at, size - at < piece ? size - at : piece, &error) ||
            !serve_arrived(view, &stream))
            break;
    assert(view_cell_revision(view) == revision);
    rpc_stream_free(&stream);
    view_destroy(view);
    return 0;
}
