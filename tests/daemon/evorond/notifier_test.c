#include "daemon/evorond/service/notifier.h"

#include <stdlib.h>
#include <unistd.h>

#include "tests/support/scratch.h"
#include "tests/support/suite.h"

START_TEST(a_status_is_sent_once_and_cannot_carry_a_command)
{
    struct notifier notifier;
    setenv("NOTIFY_SOCKET", scratch_path("notify").text, 1);
    notifier_open(&notifier);
    int systemd = socket(AF_UNIX, SOCK_DGRAM | SOCK_NONBLOCK, 0);
    ck_assert_int_ge(systemd, 0);
    ck_assert_int_eq(bind(systemd, (struct sockaddr *)&notifier.address, notifier.address_size), 0);

    for (int i = 0; i < 2; i++)
        notifier_status(&notifier, "calm\nSTOPPING=1");
    char message[64] = "";
    ck_assert_int_gt(read(systemd, message, sizeof message - 1), 0);
    ck_assert_str_eq(message, "STATUS=calm");
    ck_assert_int_eq(read(systemd, message, sizeof message), -1);
    notifier_close(&notifier);
    close(systemd);
}
END_TEST

Suite *test_suite(void)
{
    return SUITE_OF("notifier", a_status_is_sent_once_and_cannot_carry_a_command);
}
