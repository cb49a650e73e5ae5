#include <math.h>

#include "daemon/common/input/positions/vehicles_file.h"
#include "tests/daemon/input/heard.h"
#include "tests/support/allocation.h"
#include "tests/support/scratch.h"
#include "tests/support/suite.h"

#define THREE "id,speed,power,hotel_load"
#define HEADER THREE ",top_speed,exponent,battery,reserve,home_lat,home_lon,abilities,charge\n"
#define ROWS "glider,0.35,3,1,,,,,,,,\nboat,1.5,75,25,2,2,500,30,37.5,-122.25,ctd no-wake,80\n"

static struct vehicles_file read_text(const char *text, const char *warning)
{
    struct vehicles_file file;
    struct heard heard;
    struct error error;
    ck_assert_msg(
        vehicles_file_read(&file, scratch_write("v.csv", text).text, heard_listen(&heard), &error),
        "%s", error.message);
    heard_assert(&heard, warning);
    return file;
}

static const char *const spellings[] = {
    HEADER ROWS,
    "Our fleet\n\n" HEADER ROWS HEADER ROWS,
    "Name;Speed (m/s);Power (kW);Hotel load [W];Max speed;Exponent;Battery (kWh);Reserve (%);"
    "Home latitude;Home longitude (°W);Abilities;Charge;lat;lon\r\n"
    "boat;1,5;0,075;25;2;2;0,5;30 %;37,5;122,25;ctd, no-wake;80%;1;2\r\n"
    "glider;0,35;0,003;1;-;;n/a;;;;none;;3;4\r\n",
    THREE ",top_speed,exponent,battery,reserve,home_lat,home_lon,abilities,charge\n"
          ",m/s,W,W,m/s,,kWh,%,deg,deg,,%\nboat,1.5,75,25,2,2,0.5,30,37.5,-122.25,no-wake "
          "ctd,80\nglider,0.35,3,1\n",
    THREE ",topSpeed,exponent,battery_wh,reserve,home,abilities,charge\n"
          "boat,1.5,75,25,2,2,500,30,\"37.5,-122.25\",no-wake\u00a0ctd,80\nglider,0.35,3,1\n",
};

START_TEST(reads_a_file_however_it_was_saved)
{
    struct vehicles_file file = read_text(spellings[_i], NULL);
    ck_assert_uint_eq(file.rows.count, 2);
    const struct vehicle_row *row = vehicles_file_find(&file, "boat");
    const struct description *read = &row->description;
    const double numbers[DESCRIPTION_NUMBERS] = {1.5, 75, 25, 2, 2, 500, 30};
    for (enum description_key key = 0; key < DESCRIPTION_NUMBERS; key++)
        ck_assert_double_eq_tol(description_number(read, key), numbers[key], 1e-9);
    ck_assert(place_equal(&read->home, &(struct place){PLACE_GEOGRAPHIC, 37.5, -122.25, 0, 0}));
    ck_assert(read->abilities.count == 2 && abilities_include(&read->abilities, "no-wake"));
    ck_assert(row->charge == 80);

    row = vehicles_file_find(&file, "glider");
    read = &row->description;
    for (enum description_key key = 0; key < DESCRIPTION_KEYS; key++)
        ck_assert(description_has(read, key) == (key <= DESCRIPTION_HOTEL_LOAD));
    ck_assert(read->vehicle.top_speed == 0.35 && read->reserve == 20 && isnan(row->charge));
    ck_assert(!vehicles_file_find(&file, "launch"));
    vehicles_file_free(&file);
}
END_TEST

START_TEST(reads_knots_and_a_home_in_metres)
{
    struct vehicles_file file = read_text(
        "id,speed (knots),power,hotel_load,home_east (km),home_north\na,3.6,9,1,1.5,-40\n", NULL);
    const struct description *read = &file.rows.items[0].description;
    ck_assert_double_eq_tol(read->vehicle.speed, 1.852, 1e-12);
    ck_assert(place_equal(&read->home, &(struct place){PLACE_PLANE, 0, 0, 1500, -40}));
    vehicles_file_free(&file);
}
END_TEST

START_TEST(abilities_need_no_description)
{
    struct vehicles_file file = read_text("id,abilities\na,эхолот\nb,\n", NULL);
    ck_assert_uint_eq(file.rows.count, 2);
    ck_assert(abilities_include(&file.rows.items[0].description.abilities, "эхолот"));
    ck_assert(description_is_empty(&file.rows.items[1].description));
    vehicles_file_free(&file);
}
END_TEST

START_TEST(warns_of_a_misspelt_heading)
{
    struct vehicles_file file =
        read_text(THREE ",batery\na,1,9,1,500\n",
                  "v.csv:1: column 5 (batery) is ignored; did you mean battery?");
    vehicles_file_free(&file);
}
END_TEST

static const struct {
    const char *text, *message;
} refusals[] = {
    {"", "the file is empty"},
    {HEADER, "no vehicle is below the header"},
    {"id,speed,power\na,1,2\n", "v.csv:1: the header has no hotel_load column"},
    {"id,speed,abilities\na,1,ctd\n", "v.csv:1: the header has no power column"},
    {"speed,power,hotel_load\n1,9,1\n", "the header has no id column"},
    {THREE ",home_lat\na,1,9,1,5\n", "the header has no home_lon column"},
    {THREE ",battery (mAh)\na,1,9,1,5000\n", "column 5 (battery (mAh)): no known unit"},
    {HEADER "a,1,20,25\n", "v.csv:2: column 3 (power): 20 W is not above the hotel_load of 25 W"},
    {HEADER "a,1,,25\n", "v.csv:2: column 2 (speed): power is missing"},
    {HEADER "a,fast,9,1\n", "v.csv:2: column 2 (speed): \"fast\" is not a finite number"},
    {HEADER "a,1,9,1,,,0\n", "column 7 (battery): \"0\" is not from"},
    {HEADER "a,1,9,1,,,,,37.5,\n", "column 10 (home_lon): \"\" is not a longitude"},
    {HEADER "a,,,,,,,,37.5,1\n", "column 9 (home_lat): speed is missing"},
    {HEADER "a,1,9,1,,,,,,,a b c d e f g h i\n", "column 11 (abilities): there are more"},
    {HEADER "a,1,9,1,,,,,,,,101\n", "column 12 (charge): \"101\" is not from 0 to 100"},
    {HEADER ",1,9,1\n", "column 1 (id): an id cannot be empty"},
    {HEADER "a,1,9,1\nb,1,9,1\na,1,9,2\n", "v.csv:4: \"a\" is described otherwise on line 2"},
    {THREE ",home,home_east,home_north\na,1,9,1,\"1,2\",3,4\n", "the row has two homes"},
};

START_TEST(says_where_and_why_it_refuses)
{
    struct vehicles_file file;
    struct error error;
    ck_assert(
        !vehicles_file_read(&file, scratch_write("v.csv", refusals[_i].text).text, NULL, &error));
    assert_contains(error.message, refusals[_i].message);
}
END_TEST

START_TEST(survives_failed_allocations)
{
    struct path path = scratch_write("v.csv", HEADER ROWS);
    bool failed = true;
    for (unsigned passing = 0; failed; passing++) {
        struct vehicles_file file;
        struct error error;
        allocation_fail_after(passing);
        bool read = vehicles_file_read(&file, path.text, NULL, &error);
        failed = allocation_restore();
        ck_assert(failed ? !read && error.code == ERROR_NO_MEMORY : read);
        vehicles_file_free(&file);
    }
}
END_TEST

START_TEST(only_in_and_out_can_be_set)
{
    const char *const names[] = {"in", "out", "low", "undescribed"};
    for (enum service service = SERVICE_IN; service <= SERVICE_UNDESCRIBED; service++) {
        enum service read = service;
        ck_assert_str_eq(service_name(service), names[service]);
        ck_assert(service_parse(names[service], &read, &(struct error){0}) ==
                  (service <= SERVICE_OUT));
        ck_assert(read == service);
    }
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = SUITE_OF("vehicles", reads_knots_and_a_home_in_metres,
                            abilities_need_no_description, warns_of_a_misspelt_heading,
                            survives_failed_allocations, only_in_and_out_can_be_set);
    SUITE_ADD_ROWS(suite, reads_a_file_however_it_was_saved, spellings);
    SUITE_ADD_ROWS(suite, says_where_and_why_it_refuses, refusals);
    return suite;
}
