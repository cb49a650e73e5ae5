/* The bytes of a description and of a zone, which every later release must read. */
#include "daemon/evorond/membership/carried.h"
#include "daemon/evorond/zones/zone_entries.h"
#include "tests/support/suite.h"

#define ONE_AND_A_HALF "\xcb\x3f\xf8\0\0\0\0\0\0"
#define TWO "\xcb\x40\0\0\0\0\0\0\0"
#define THREE "\xcb\x40\x08\0\0\0\0\0\0"

static void assert_written(struct writer *bytes, const char *expected, size_t size)
{
    ck_assert_uint_eq(bytes->size, size);
    ck_assert_mem_eq(bytes->data, expected, size);
    writer_free(bytes);
}

START_TEST(a_description_keeps_its_form)
{
    static const char BYTES[] = "\x99" ONE_AND_A_HALF THREE TWO "\xc0\xc0\xc0\xc0"
                                "\x82\xa3lat" TWO "\xa3lon" THREE "\x91\xa3tow";
    struct description read;
    struct writer bytes = {0};
    ck_assert(carried_read_description(BYTES, sizeof BYTES - 1, &read, &(struct error){0}));
    ck_assert(read.vehicle.speed == 1.5 && read.vehicle.power == 3 &&
              read.vehicle.top_speed == 1.5);
    ck_assert(read.home.lon == 3 && abilities_include(&read.abilities, "tow"));
    carried_write_description(&read, &bytes);
    assert_written(&bytes, BYTES, sizeof BYTES - 1);
}
END_TEST

START_TEST(a_description_that_breaks_a_rule_is_none)
{
    static const char POWER_BELOW_HOTEL_LOAD[] = "\x93" ONE_AND_A_HALF TWO THREE;
    struct description read;
    ck_assert(!carried_read_description(POWER_BELOW_HOTEL_LOAD, sizeof POWER_BELOW_HOTEL_LOAD - 1,
                                        &read, &(struct error){0}));
}
END_TEST

START_TEST(a_zone_keeps_its_form)
{
    static const char BYTES[] = "z\x96\xa4lane\x07\xcd\x05\xdc" TWO THREE
                                "\x91\x91\x93\x92\0\0\x92\xcd\x03\xe8\0\x92\0\xcd\x07\xd0";
    const struct plane plane = {{PLACE_GEOGRAPHIC, .lat = 2, .lon = 3}};
    struct store store = {0};
    struct zone_entries entries = {0};
    struct writer bytes = {0};
    store_put(&store, 1, 1, BYTES, sizeof BYTES - 1, 10000);
    ck_assert(zone_entries_read(&entries, &store, &plane, &(struct error){0}));
    ck_assert(zone_entries_is_in_force(&entries, 0, 11.4));
    ck_assert(!zone_entries_is_in_force(&entries, 0, 11.5));
    const struct zone *zone = &entries.items[0].zone;
    ck_assert_double_eq(multipolygon_measure(&zone->shape, &(struct evoron_point){0}), 1);
    zone_entry_write(zone, 7, 1.5, &plane, &bytes);
    assert_written(&bytes, BYTES, sizeof BYTES - 1);
    zone_entries_free(&entries);
    store_free(&store);
}
END_TEST

Suite *test_suite(void)
{
    return SUITE_OF("entries", a_description_keeps_its_form,
                    a_description_that_breaks_a_rule_is_none, a_zone_keeps_its_form);
}
