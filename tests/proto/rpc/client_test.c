/* The test plays the daemon on a real socket. It speaks first, so one thread is enough. */
#include <evoron/client.h>

#include <math.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

#include "proto/rpc/envelope.h"
#include "tests/support/allocation.h"
#include "tests/support/scratch.h"
#include "tests/support/suite.h"

enum { PATIENT_MS = 60000 };

struct pair {
    struct evoron_client *client;
    int daemon;
    struct writer out;
};

static struct pair pair_connect(void)
{
    struct sockaddr_un address = {.sun_family = AF_UNIX};
    memcpy(address.sun_path, scratch_path("sock").text, sizeof address.sun_path - 1);
    unlink(address.sun_path);
    int listener = socket(AF_UNIX, SOCK_STREAM, 0);
    ck_assert_int_eq(bind(listener, (struct sockaddr *)&address, sizeof address), 0);
    ck_assert_int_eq(listen(listener, 1), 0);

    struct pair pair = {.client = evoron_client_create()};
    setenv("EVORON_SOCKET", address.sun_path, 1);
    ck_assert_int_eq(evoron_client_connect(pair.client, NULL, PATIENT_MS), EVORON_CLIENT_OK);
    pair.daemon = accept(listener, NULL, NULL);
    close(listener);
    return pair;
}

static void pair_close(struct pair *pair)
{
    evoron_client_destroy(pair->client);
    close(pair->daemon);
    writer_free(&pair->out);
}

static void flush(struct pair *pair)
{
    ck_assert_int_eq(write(pair->daemon, pair->out.data, pair->out.size), (ssize_t)pair->out.size);
    writer_reset(&pair->out);
}

static void write_marked(struct writer *writer, int64_t mark)
{
    writer_begin_map(writer, NULL);
    writer_integer(writer, "mark", mark);
    writer_end(writer);
}

static void send_result(struct pair *pair, uint32_t msgid)
{
    rpc_begin_result(&pair->out, msgid);
    write_marked(&pair->out, msgid);
    rpc_end_result(&pair->out);
    flush(pair);
}

static void send_event(struct pair *pair, const char *event, int64_t mark)
{
    rpc_begin_event(&pair->out, event);
    write_marked(&pair->out, mark);
    rpc_end_event(&pair->out);
    flush(pair);
}

static void expect_message(struct evoron_message *message, const char *event, int64_t mark)
{
    ck_assert_pstr_eq(evoron_message_event(message), event);
    ck_assert_int_eq(evoron_value_integer(evoron_value_get(evoron_message_value(message), "mark")),
                     mark);
    evoron_message_destroy(message);
}

static void expect_event(struct pair *pair, const char *name, int64_t mark)
{
    struct evoron_message *event = NULL;
    ck_assert_int_eq(evoron_client_next_event(pair->client, PATIENT_MS, &event), EVORON_CLIENT_OK);
    expect_message(event, name, mark);
}

START_TEST(a_call_sends_its_params_and_returns_the_result)
{
    static const char expected[] = "\x94\0\x01\xa1m\x91\x82\xa2id\xa1x\xa1t\x91\x81\xa1k\xc3";
    struct pair pair = pair_connect();
    struct evoron_params *params = evoron_params_create();
    evoron_params_text(params, "id", "x");
    evoron_params_begin_list(params, "t");
    evoron_params_begin_map(params, NULL);
    evoron_params_bool(params, "k", true);
    evoron_params_end(params);
    evoron_params_end(params);
    send_result(&pair, 1);

    struct evoron_message *reply = NULL;
    ck_assert_int_eq(evoron_client_call(pair.client, "m", params, PATIENT_MS, &reply), 0);
    const struct evoron_value *absent = evoron_value_get(evoron_message_value(reply), "absent");
    ck_assert_ptr_null(evoron_value_text(evoron_value_at(absent, 3)));
    ck_assert(isnan(evoron_value_number(absent)));
    expect_message(reply, NULL, 1);
    char request[64];
    ck_assert_int_eq(read(pair.daemon, request, sizeof request), sizeof expected - 1);
    ck_assert_mem_eq(request, expected, sizeof expected - 1);
    evoron_params_destroy(params);
    pair_close(&pair);
}
END_TEST

START_TEST(a_refusal_carries_its_code_and_message)
{
    struct pair pair = pair_connect();
    struct error error;
    error_set(&error, ERROR_NO_POSITION, "no fix yet");
    rpc_write_error(&pair.out, 1, &error);
    flush(&pair);
    ck_assert_int_eq(evoron_client_call(pair.client, "cell", NULL, PATIENT_MS, NULL),
                     EVORON_CLIENT_REFUSED);
    ck_assert_str_eq(evoron_client_error_code(pair.client), "no_position");
    ck_assert_str_eq(evoron_client_error_message(pair.client), "no fix yet");
    pair_close(&pair);
}
END_TEST

START_TEST(a_late_reply_is_not_taken_for_the_next)
{
    struct pair pair = pair_connect();
    struct evoron_message *reply = NULL;
    ck_assert_int_eq(evoron_client_call(pair.client, "m", NULL, 5, &reply),
                     EVORON_CLIENT_TIMED_OUT);
    send_result(&pair, 1);
    send_result(&pair, 2);
    ck_assert_int_eq(evoron_client_call(pair.client, "m", NULL, -1, &reply), EVORON_CLIENT_OK);
    expect_message(reply, NULL, 2);
    pair_close(&pair);
}
END_TEST

START_TEST(events_keep_their_order_and_only_the_newest_cell)
{
    struct pair pair = pair_connect();
    send_event(&pair, "cell", 1);
    send_event(&pair, "join", 2);
    send_result(&pair, 1);
    ck_assert_int_eq(evoron_client_subscribe(pair.client, PATIENT_MS), EVORON_CLIENT_OK);
    send_event(&pair, "cell", 3);
    send_event(&pair, "fail", 4);
    ck_assert_int_eq(poll(&(struct pollfd){evoron_client_fd(pair.client), POLLIN, 0}, 1, -1), 1);
    shutdown(pair.daemon, SHUT_RDWR);

    expect_event(&pair, "join", 2);
    expect_event(&pair, "cell", 3);
    expect_event(&pair, "fail", 4);
    struct evoron_message *event = NULL;
    ck_assert_int_eq(evoron_client_next_event(pair.client, -1, &event), EVORON_CLIENT_DISCONNECTED);
    ck_assert_int_eq(evoron_client_fd(pair.client), -1);
    pair_close(&pair);
}
END_TEST

START_TEST(a_daemon_that_is_gone_raises_no_signal)
{
    struct pair pair = pair_connect();
    shutdown(pair.daemon, SHUT_RDWR);
    ck_assert_int_eq(evoron_client_call(pair.client, "m", NULL, PATIENT_MS, NULL),
                     EVORON_CLIENT_DISCONNECTED);
    ck_assert_int_eq(evoron_client_connect(pair.client, NULL, 0), EVORON_CLIENT_DISCONNECTED);
    assert_contains(evoron_client_error_message(pair.client), "start evorond");
    pair_close(&pair);
}
END_TEST

START_TEST(another_program_is_not_taken_for_the_daemon)
{
    struct pair pair = pair_connect();
    ck_assert_int_eq(write(pair.daemon, "HTTP", 4), 4);
    ck_assert_int_eq(evoron_client_call(pair.client, "m", NULL, PATIENT_MS, NULL),
                     EVORON_CLIENT_DISCONNECTED);
    assert_contains(evoron_client_error_message(pair.client), "not evorond");
    pair_close(&pair);
}
END_TEST

START_TEST(misuse_is_an_error_and_not_a_crash)
{
    struct pair pair = pair_connect();
    struct evoron_params *params[] = {evoron_params_create(), evoron_params_create(),
                                      evoron_params_create(), evoron_params_create()};
    evoron_params_number(params[0], NULL, 1);
    evoron_params_end(params[1]);
    evoron_params_begin_list(params[2], "never ended");
    for (int i = 0; i < 100; i++)
        evoron_params_begin_map(params[3], "deep");
    for (size_t i = 0; i < sizeof params / sizeof params[0]; i++) {
        ck_assert_int_eq(evoron_client_call(pair.client, "m", params[i], 0, NULL),
                         EVORON_CLIENT_BAD_ARGUMENT);
        evoron_params_destroy(params[i]);
    }
    char long_path[109] = "";
    memset(long_path, 'x', sizeof long_path - 1);
    ck_assert_int_eq(evoron_client_connect(pair.client, long_path, 0), EVORON_CLIENT_BAD_ARGUMENT);
    pair_close(&pair);
}
END_TEST

START_TEST(a_failed_allocation_is_reported)
{
    unsigned passing = 0;
    for (bool failed = true; failed; passing++) {
        struct pair pair = pair_connect();
        send_event(&pair, "join", 1);
        send_result(&pair, 1);
        allocation_fail_after(passing);
        enum evoron_client_status status = evoron_client_subscribe(pair.client, PATIENT_MS);
        failed = allocation_restore();
        ck_assert_int_eq(status, failed ? EVORON_CLIENT_NO_MEMORY : EVORON_CLIENT_OK);
        pair_close(&pair);
    }
    ck_assert_uint_gt(passing, 4);
}
END_TEST

Suite *test_suite(void)
{
    return SUITE_OF("client", a_call_sends_its_params_and_returns_the_result,
                    a_refusal_carries_its_code_and_message, a_late_reply_is_not_taken_for_the_next,
                    events_keep_their_order_and_only_the_newest_cell,
                    a_daemon_that_is_gone_raises_no_signal,
                    another_program_is_not_taken_for_the_daemon, misuse_is_an_error_and_not_a_crash,
                    a_failed_allocation_is_reported);
}
