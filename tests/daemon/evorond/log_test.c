#include "daemon/evorond/service/log.h"

#include <fcntl.h>
#include <unistd.h>

#include "tests/support/suite.h"

struct recording {
    struct log log;
    uv_loop_t loop; /* never run: only its time is used */
    char text[1 << 14];
};

static void start_recording(struct recording *recording)
{
    *recording = (struct recording){.loop.time = 5000};
    FILE *stream = fmemopen(recording->text, sizeof recording->text, "w");
    ck_assert_ptr_nonnull(stream);
    log_init(&recording->log, stream, &recording->loop);
}

static const char *finish_recording(struct recording *recording)
{
    fclose(recording->log.stream);
    return recording->text;
}

START_TEST(a_message_is_one_line)
{
    struct recording recording;
    start_recording(&recording);
    log_info(&recording.log, "%s joined", "a\nb\x1b[2J\x7f");
    ck_assert_str_eq(finish_recording(&recording), "evorond: a?b?[2J? joined\n");
}
END_TEST

START_TEST(a_warning_is_repeated_only_after_a_while)
{
    struct recording recording;
    start_recording(&recording);
    for (int i = 0; i <= 10; i++) {
        log_warning(&recording.log, "again");
        if (i == 3)
            log_warning(&recording.log, "another");
        recording.loop.time += LOG_REPEAT_MS / 10;
    }
    ck_assert_str_eq(finish_recording(&recording), "evorond: warning: again\n"
                                                   "evorond: warning: another\n"
                                                   "evorond: warning: again\n");
}
END_TEST

START_TEST(a_flood_is_counted_and_drowns_nothing_graver)
{
    struct recording recording;
    start_recording(&recording);
    for (int i = 1; i <= LOG_BURST + 50; i++)
        log_info(&recording.log, "number %d", i);
    log_warning(&recording.log, "odd");
    log_error(&recording.log, "grave");
    recording.loop.time += LOG_REPEAT_MS;
    log_info(&recording.log, "calm");
    assert_contains(finish_recording(&recording),
                    "number 200\n"
                    "evorond: warning: odd\n"
                    "evorond: grave\n"
                    "evorond: warning: 50 lines were left out of this log\n"
                    "evorond: calm\n");
}
END_TEST

START_TEST(a_full_pipe_is_not_waited_for)
{
    int ends[2];
    ck_assert_int_eq(pipe(ends), 0);
    char text[4096] = "";
    ck_assert_int_eq(fcntl(ends[1], F_SETFL, O_NONBLOCK), 0);
    size_t pages = 0;
    while (write(ends[1], text, sizeof text) > 0)
        pages++;
    ck_assert_int_eq(fcntl(ends[1], F_SETFL, 0), 0);

    uv_loop_t loop = {0};
    struct log log;
    log_init(&log, fdopen(ends[1], "w"), &loop);
    setbuf(log.stream, NULL);
    log_error(&log, "unheard");
    loop.time += LOG_REPEAT_MS;
    log_info(&log, "unheard too");
    while (pages-- > 0)
        ck_assert_int_eq(read(ends[0], text, sizeof text), sizeof text);
    loop.time += LOG_REPEAT_MS;
    log_info(&log, "heard");
    fclose(log.stream);
    ck_assert_int_gt(read(ends[0], text, sizeof text - 1), 0);
    ck_assert_str_eq(text, "evorond: warning: 2 lines were left out of this log\n"
                           "evorond: heard\n");
    close(ends[0]);
}
END_TEST

START_TEST(a_warning_beyond_a_full_round_waits_until_another_ends)
{
    struct recording recording;
    start_recording(&recording);
    struct warning_log warnings = {.log = &recording.log};
    for (uint64_t first = 0; first < 2; first++) {
        warning_log_begin_round(&warnings);
        for (uint64_t topic = first; topic < WARNING_LOG_MAX; topic++)
            ck_assert(warning_log_add_topic(&warnings, topic, "early"));
        ck_assert(warning_log_add_topic(&warnings, WARNING_LOG_MAX, "late") == (first == 1));
        log_info(&recording.log, "round");
    }
    ck_assert_str_eq(finish_recording(&recording), "evorond: warning: early\n"
                                                   "evorond: round\n"
                                                   "evorond: warning: late\n"
                                                   "evorond: round\n");
}
END_TEST

Suite *test_suite(void)
{
    return SUITE_OF("log", a_warning_beyond_a_full_round_waits_until_another_ends,
                    a_message_is_one_line, a_warning_is_repeated_only_after_a_while,
                    a_flood_is_counted_and_drowns_nothing_graver, a_full_pipe_is_not_waited_for);
}
