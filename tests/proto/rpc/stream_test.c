#include <stdlib.h>
#include <string.h>

#include <msgpack.h>

#include "proto/rpc/envelope.h"
#include "proto/tree/stream.h"
#include "tests/support/allocation.h"
#include "tests/support/random.h"
#include "tests/support/suite.h"

#define BYTES(literal) literal, sizeof(literal) - 1

/* Lengths on both sides of every change of format. */
static size_t random_length(struct random *random)
{
    static const size_t lengths[] = {0, 1, 2, 3, 4, 8, 16, 31, 32, 255, 256, 65535, 65536};
    return lengths[random_below(random, random_chance(random, 0.02) ? 13 : 11)];
}

static void pack_random_value(msgpack_packer *packer, struct random *random, unsigned depth)
{
    static const char filler[65536] = {(char)0xc1, (char)0xdd};
    size_t length = random_length(random);
    uint64_t bits = random_next(random) >> random_below(random, 64);
    uint32_t count = random_below(random, depth == 0 ? 20 : 4);
    switch (random_below(random, depth < 4 ? 10 : 8)) {
    case 0:
        msgpack_pack_nil(packer);
        break;
    case 1:
        msgpack_pack_uint64(packer, bits);
        break;
    case 2:
        msgpack_pack_int64(packer, -(int64_t)(bits >> 1));
        break;
    case 3:
        msgpack_pack_float(packer, (float)bits);
        break;
    case 4:
        msgpack_pack_double(packer, (double)bits);
        break;
    case 5:
        msgpack_pack_str_with_body(packer, filler, length);
        break;
    case 6:
        msgpack_pack_bin_with_body(packer, filler, length);
        break;
    case 7:
        msgpack_pack_ext_with_body(packer, filler, length, 1);
        break;
    case 8:
        msgpack_pack_array(packer, count);
        for (uint32_t i = 0; i < count; i++)
            pack_random_value(packer, random, depth + 1);
        break;
    default:
        msgpack_pack_map(packer, count);
        for (uint32_t i = 0; i < 2 * count; i++)
            pack_random_value(packer, random, depth + 1);
    }
}

START_TEST(messages_end_where_their_packer_ended_them)
{
    struct random random = {1};
    struct rpc_stream stream;
    struct error error;
    rpc_stream_init(&stream, RPC_MAX_REQUEST_SIZE);
    for (int round = 0; round < 1000; round++) {
        msgpack_sbuffer packed = {0};
        msgpack_packer packer = {&packed, msgpack_sbuffer_write};
        pack_random_value(&packer, &random, 0);
        ck_assert(rpc_value_is_whole(packed.data, packed.size));
        ck_assert(!rpc_value_is_whole(packed.data, packed.size - 1));
        for (size_t fed = 0; fed < packed.size;) {
            size_t left = packed.size - fed;
            size_t piece = 1 + random_below(&random, (uint32_t)(left + 1) / 2);
            struct evoron_message *message = NULL;
            bool taken = rpc_stream_feed(&stream, packed.data + fed, piece, &error) &&
                         rpc_stream_next(&stream, &message, &error);
            fed += piece;
            ck_assert(taken && (message != NULL) == (fed == packed.size));
            evoron_message_destroy(message);
        }
        msgpack_sbuffer_destroy(&packed);
    }
    rpc_stream_free(&stream);
}
END_TEST

/* Returns the code of the first failure, in the framing or in the request. */
static enum error_code read_request(const void *data, size_t size, uint32_t *msgid,
                                    struct error *error)
{
    struct rpc_stream stream;
    struct evoron_message *message = NULL;
    struct rpc_request request;
    *error = (struct error){0};
    rpc_stream_init(&stream, RPC_MAX_REQUEST_SIZE);
    if (rpc_stream_feed(&stream, data, size, error) && rpc_stream_next(&stream, &message, error)) {
        ck_assert_ptr_nonnull(message);
        rpc_read_request(message, &request, error);
        *msgid = request.msgid;
    } else {
        *msgid = rpc_stream_refused_msgid(&stream);
    }
    evoron_message_destroy(message);
    rpc_stream_free(&stream);
    return error->code;
}

static const struct {
    const char *data;
    size_t size;
    enum error_code code;
    uint32_t msgid;
    const char *cause;
} requests[] = {
    {BYTES("\x94\0\x07\xa1m\x90"), ERROR_NONE, 7, ""},
    {BYTES("\x94\0\xce\xff\xff\xff\xff\xc4\x01m\x91\x80"), ERROR_NONE, UINT32_MAX, ""},
    {BYTES("\xdd\xff\xff\xff\xff"), ERROR_TOO_LARGE, 0, "1 MiB"},
    {BYTES("\xdf\xff\xff\xff\xff"), ERROR_TOO_LARGE, 0, "1 MiB"},
    {BYTES("\x94\0\xcd\x01\x02\xdb\xff\xff\xff\xff"), ERROR_TOO_LARGE, 258, "1 MiB"},
    {BYTES("\x94\0\x07\xc1"), ERROR_BAD_REQUEST, 7, "MessagePack"},
    {BYTES("{"), ERROR_BAD_REQUEST, 0, "[0, msgid, method, params]"},
    {BYTES("\x93\0\x07\xa1m"), ERROR_BAD_REQUEST, 7, "[0, msgid, method, params]"},
    {BYTES("\x94\0\xff\xa1m\x90"), ERROR_BAD_REQUEST, 0, "msgid"},
    {BYTES("\x94\0\x07\xa1\xff\x90"), ERROR_BAD_REQUEST, 7, "method"},
    {BYTES("\x94\0\x07\xa2m\0\x90"), ERROR_BAD_REQUEST, 7, "method"},
    {BYTES("\x94\0\x07\xa1m\x80"), ERROR_BAD_REQUEST, 7, "params"},
    {BYTES("\x94\0\x07\xa1m\x91\x01"), ERROR_BAD_REQUEST, 7, "params"},
    {BYTES("\x94\0\x07\xa1m\x92\x80\x80"), ERROR_BAD_REQUEST, 7, "params"},
};

START_TEST(a_bad_request_is_refused_with_its_cause_and_msgid)
{
    struct error error;
    uint32_t msgid = 0;
    ck_assert_int_eq(read_request(requests[_i].data, requests[_i].size, &msgid, &error),
                     requests[_i].code);
    ck_assert_uint_eq(msgid, requests[_i].msgid);
    assert_contains(error.message, requests[_i].cause);
}
END_TEST

/* A request, three deep, that lacks the value of its one argument. */
static const char request_head[] = "\x94\0\x07\xa1m\x91\x81\xa1k";
enum {
    HEAD_SIZE = sizeof request_head - 1,
    HEAD_DEPTH = 3,
};

START_TEST(nesting_stops_at_the_limit)
{
    for (size_t depth = RPC_MAX_DEPTH; depth <= RPC_MAX_DEPTH + 1; depth++) {
        unsigned char request[64] = {0};
        struct error error;
        uint32_t msgid = 0;
        memcpy(request, request_head, HEAD_SIZE);
        memset(request + HEAD_SIZE, 0x91, depth - HEAD_DEPTH);
        ck_assert_int_eq(read_request(request, sizeof request, &msgid, &error),
                         depth > RPC_MAX_DEPTH ? ERROR_TOO_LARGE : ERROR_NONE);
        assert_contains(error.message, depth > RPC_MAX_DEPTH ? "limit of 16" : "");
    }
}
END_TEST

START_TEST(size_stops_at_the_limit)
{
    for (size_t size = RPC_MAX_REQUEST_SIZE; size <= RPC_MAX_REQUEST_SIZE + 1; size++) {
        size_t items = size - HEAD_SIZE - 5;
        const unsigned char list[] = {0xdd, 0, (uint8_t)(items >> 16), (uint8_t)(items >> 8),
                                      (uint8_t)items};
        unsigned char *request = calloc(size, 1);
        struct error error;
        uint32_t msgid = 0;
        memcpy(request, request_head, HEAD_SIZE);
        memcpy(request + HEAD_SIZE, list, sizeof list);
        ck_assert_int_eq(read_request(request, size, &msgid, &error),
                         size > RPC_MAX_REQUEST_SIZE ? ERROR_TOO_LARGE : ERROR_NONE);
        free(request);
    }
}
END_TEST

START_TEST(a_failed_allocation_loses_no_request)
{
    unsigned passing = 0;
    for (bool failed = true; failed; passing++) {
        struct rpc_stream stream;
        struct evoron_message *message = NULL;
        struct error error;
        rpc_stream_init(&stream, RPC_MAX_REQUEST_SIZE);
        allocation_fail_after(passing);
        while (!rpc_stream_feed(&stream, BYTES("\x94\0\x07\xa1m\x90"), &error))
            ck_assert_int_eq(error.code, ERROR_NO_MEMORY);
        while (!rpc_stream_next(&stream, &message, &error))
            ck_assert_int_eq(error.code, ERROR_NO_MEMORY);
        failed = allocation_restore();
        ck_assert_str_eq(evoron_value_text(evoron_value_at(evoron_message_value(message), 2)), "m");
        evoron_message_destroy(message);
        rpc_stream_free(&stream);
    }
    ck_assert_uint_gt(passing, 2);
}
END_TEST

START_TEST(an_idle_stream_gives_back_a_large_buffer)
{
    static const unsigned char large[3 + 0x8000] = {0xc5, 0x80, 0x00}; /* one binary value */
    struct rpc_stream stream;
    struct evoron_message *message;
    struct error error;
    rpc_stream_init(&stream, RPC_MAX_REQUEST_SIZE);
    ck_assert(rpc_stream_feed(&stream, large, sizeof large, &error));
    ck_assert(rpc_stream_next(&stream, &message, &error) && message);
    ck_assert_uint_eq(stream.bytes.capacity, 0);
    evoron_message_destroy(message);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = SUITE_OF("rpc stream", an_idle_stream_gives_back_a_large_buffer,
                            messages_end_where_their_packer_ended_them, nesting_stops_at_the_limit,
                            size_stops_at_the_limit, a_failed_allocation_loses_no_request);
    SUITE_ADD_ROWS(suite, a_bad_request_is_refused_with_its_cause_and_msgid, requests);
    return suite;
}
