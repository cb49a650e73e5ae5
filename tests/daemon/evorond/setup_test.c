#include "daemon/evorond/service/setup.h"

#include "tests/support/scratch.h"
#include "tests/support/suite.h"

static bool may_burst_with(const char *text)
{
    struct setup setup;
    struct error error;
    ck_assert(setup_load(&setup, scratch_write("evorond.yaml", text).text, "auv", NULL, &error));
    bool may_burst = setup_gossip_settings(&setup).may_burst;
    setup_free(&setup);
    return may_burst;
}

START_TEST(only_a_bandwidth_that_is_written_is_a_strict_cap)
{
    ck_assert(may_burst_with("gossip: {interval: 2}\n"));
    ck_assert(!may_burst_with("gossip: {bandwidth: 4000}\n"));
}
END_TEST

Suite *test_suite(void)
{
    return SUITE_OF("setup", only_a_bandwidth_that_is_written_is_a_strict_cap);
}
