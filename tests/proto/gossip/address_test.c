#include <arpa/inet.h>

#include "daemon/evorond/transports/udp.h"
#include "tests/support/suite.h"

static const struct {
    const char *host;
    uint32_t scope;
    const char *text;
    unsigned overhead;
} addresses[] = {
    {"2001:db8::1", 3, "[2001:db8::1]:7766", 48},
    {"fe80::1", 3, "[fe80::1%3]:7766", 48},
    {"::ffff:192.0.2.1", 0, "192.0.2.1:7766", 28},
};

START_TEST(survives_the_trip_through_either_socket)
{
    struct sockaddr_in6 six = {AF_INET6, htons(7766), .sin6_scope_id = addresses[_i].scope};
    ck_assert_int_eq(inet_pton(AF_INET6, addresses[_i].host, &six.sin6_addr), 1);
    struct gossip_address address = gossip_address_from_socket((struct sockaddr *)&six);
    ck_assert_uint_eq(udp_framing.overhead(&address), addresses[_i].overhead);

    const int families[] = {AF_INET, AF_INET6};
    for (size_t i = 0; i < 2; i++) {
        struct sockaddr_storage storage;
        gossip_address_to_socket(&address, families[i], &storage);
        ck_assert_int_eq(storage.ss_family, address.host_size == 4 ? families[i] : AF_INET6);
        struct gossip_address again = gossip_address_from_socket((struct sockaddr *)&storage);
        char text[GOSSIP_ADDRESS_TEXT_SIZE];
        ck_assert_str_eq(gossip_address_format(&again, text), addresses[_i].text);
        ck_assert(gossip_address_equal(&again, &address));
    }
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("address");
    SUITE_ADD_ROWS(suite, survives_the_trip_through_either_socket, addresses);
    return suite;
}
