#include <math.h>
#include <stdio.h>

#include "daemon/common/input/positions/fleet_file.h"
#include "tests/daemon/input/heard.h"
#include "tests/support/allocation.h"
#include "tests/support/scratch.h"
#include "tests/support/suite.h"

struct sample {
    const char *text;
    const char *message; /* a part of the warning or the error */
    const char *columns;
};

static bool read_sample(const struct sample *sample, double at, struct fleet *fleet,
                        struct heard *heard, struct error *error)
{
    struct columns columns = {0};
    ck_assert(!sample->columns || columns_parse(sample->columns, &columns, error));
    return fleet_read(fleet, scratch_write("f.csv", sample->text).text, &columns, at,
                      heard_listen(heard), error);
}

/* Checks the fleet, written as "id first second age; ...", and the warnings. */
static void assert_reads(const struct sample *sample, double at, const char *expected)
{
    struct fleet fleet;
    struct heard heard;
    struct error error;
    ck_assert_msg(read_sample(sample, at, &fleet, &heard, &error), "%s", error.message);
    char text[512] = "";
    FILE *out = fmemopen(text, sizeof text, "w");
    for (const struct fleet_vehicle *v = fleet.vehicles; v < fleet.vehicles + fleet.count; v++) {
        bool plane = v->place.kind == PLACE_PLANE;
        fprintf(out, "%s %.10g %.10g %g; ", v->id, plane ? v->place.east : v->place.lat,
                plane ? v->place.north : v->place.lon, v->age);
    }
    fclose(out);
    ck_assert_str_eq(text, expected);
    heard_assert(&heard, sample->message);
    fleet_free(&fleet);
}

#define HEADER "id,lat,lon\n"
#define ROWS "Skål,40.64,-74.05\n007,40.5,-74.25\n"

static const struct sample spellings[] = {
    {.text = HEADER ROWS},
    {.text = "\xef\xbb\xbfid,lat,lon\r\nSkål,40.64,-74.05\r007,40.5,-74.25"},
    {.text = HEADER "Sk\xe5l,40.64,-74.05\n007,40.5,-74.25\n", "Windows-1252"},
    {.text = "id\tlat\tlon\nSkål\t40,64\t-74,05\n007\t40.5\t-74.25\n"},
    {.text = "sep=;\nid;lat;lon;\nSkål;40,64;-74,05;\n;;;\n007;40,5;-74,25;\n"},
    {.text = "\"id\" , \"lat\",\"lon\"\n\" Skål\", \"40,64\" , -74.05\n 007\u00a0,40.5 ,−74.25\n"},
    {.text = "Survey \"North, day 2\nExported:,today\n\n" HEADER "\n  \n# a, b, c\n" ROWS ",,\n"},
    {.text = "# columns: id, lat, lon\n" HEADER "# id, lat, lon\n" ROWS},
    {.text = "# id,lat,lon\n" ROWS},
    {.text = HEADER "\"\nSkål\",40.64,-74.05\n\"\n\n007\n\",\"40.5\n\",-74.25\n"},
    {.text = "a,b,id,lat,lon\n,\"\nx,y\",Skål,40.64,-74.05\n,,007,40.5,-74.25\n"},
    {.text = "\"\nid\",lat,\"lon\n\"\n" ROWS},
    {.text = "```csv\n" HEADER ROWS "```\n"},
    {.text = HEADER ROWS HEADER ROWS},
    {.text = HEADER ROWS "#3,40.1,-74.1\n", "f.csv:4: skipped 1 row commented out"},
    {.text = "Longitude (deg),note,LATITUDE [°N],Vehicle\n-74.05,\"two\nlines\",40.64,Skål\n"
             "-74.25,,40.5,007\n"},
    {.text = "id,\"Latitude\n(deg)\",\"Longitude\n(deg)\"\n" ROWS},
    {.text = "name,gps_lat_dd,decimalLongitude,lat_error\n" ROWS},
    {.text = "MMSI,lat,lng,VesselName\n" ROWS},
    {.text = "id,lat,lon,name\n" ROWS},
    {.text = HEADER "First leg\n" ROWS "End of report\n", "f.csv:2: skipped 2 rows of words"},
    {.text = "id,lat "
             "(rad),lon_rad\nSkål,0.70930180801,4.99076899608\n007,0.70685834706,-1.29590696961\n"},
    {.text = "id,lat (NAD83),lon\n" ROWS, "f.csv:1: column 2 (lat (NAD83)): no known unit"},
    {.text = HEADER "-,-,-\n" ROWS},
    {.text = HEADER ",-,-\n" ROWS},
    {.text = HEADER ROWS ROWS "Sum,162.28,-296.6\n", "f.csv:6: skipped 1 row of totals"},
    {.text = HEADER ROWS "Total,81.14,-148.3\n", "f.csv:4: skipped 1 row of totals"},
    {.text = HEADER ",degrees_north,degrees_east\n" ROWS},
    {.text = HEADER "Skål,40°38.4'N,74°03'00\"W\n007,N 40 30,W 074 15.0\n"},
    {.text = HEADER "Skål,40.64,285.95\n007,40.5,285.75\n"},
    {.text = "id,lat,N/S,lon,E/W\nSkål,4038.4,N,07403.0,W\n007,40.5,N,74.25,W\n"},
    {.text = "id,lat (°N),lon (°W)\nSkål,40.64,74.05\n007,40.5,74.25\n"},
    {.text = "call,y,x\n" ROWS, NULL, "id=call,lon=X,lat=y"},
    {.text = "id,lat,lon,east,north\n" ROWS, NULL, "lat=lat"},
    {.text = "Platform ID No.,Approx Latitude,Approx Long,Lat error,Program name\n" ROWS},
    {.text = "Lat/Lon report\nMade today\n\nAsset name,Fix lat,Fix lon\n" ROWS},
    {.text = "Location,Kiel\nUnit ID,7\nStart lat,Start lon\n" HEADER ROWS},
    {.text = "id,Approx Lat/Lng\nSkål,\"40.64,-74.05\"\n007,\"(40.5, -74.25)\"\n"},
    {.text = "# id, lon/lat\nid;lon/lat\nSkål;-74,05 40,64\n007;\"-74,25; 40,5\"\n"},
    {.text = "Unit ID;\"Position (lat, long)\"\nSkål;40,64, -74,05\n007;40.5/-74.25\n"},
    {.text = "id\tLngLat\nSkål\t[-74.05,40.64]\n007\t40 30.0 N 074 15.0 W\n"},
    {.text = "id,Position\nSkål,40°38.4'N 74°03'W\n007,W74.25 N40.5\n"},
    {.text = "WKT,name\nPOINT (-74.05 40.64),Skål\nSRID=4326;Point Z(-74.25 40.5 3),007\n"},
    {.text = "Buoy No.,lat,lon,Message No.,IMEI\n" ROWS},
    {.text = "IMEI,location\nSkål,\"LatLng(40.64, -74.05)\"\n007,40.5N 74.25W\n"},
    {.text = "id,lat/lon\nSkål,POINT(-74.05 40.64)\n007,40.5 -74.25\n"},
    {.text = "id,lat,lon,WKT,Home lat/lon,Home east,Home north\n" ROWS},
    {.text = "id,lat,lon,dive time\nSkål,40.64,-74.05,3600\n007,40.5,-74.25,60\n"},
    {.text = "id,lat,lon,Launch date,Run time\nSkål,40.64,-74.05,2020-01-01,30\n007,40.5,-74.25,"
             "2020-01-02,31\n"},
    {.text = "id,lat,lon,service date\nSkål,40.64,-74.05,2020-01-01\n007,40.5,-74.25,\n"},
};

START_TEST(reads_a_fleet_however_it_was_saved)
{
    assert_reads(&spellings[_i], INFINITY, "007 40.5 -74.25 0; Skål 40.64 -74.05 0; ");
}
END_TEST

static const struct sample lengths[] = {
    {.text = "id,east,north\na,1234.5,-20\n"},
    {.text = "id;Easting [m];Northing [m]\na;1.234,5;-20,000\n"},
    {.text = "id,east_km,north (cm),north (m/s)\na,1.2345,-2000,7\n"},
    {.text = "id,east,north,origin lat,Ship lat,Ship lon\na,1234.5,-20\n"},
    {.text = "id,Site Easting (km),Site Northing\na,1.2345,-20\n"},
    {.text = "id,east,north\n-,km,m\na,1.2345,-20\n"},
    {.text = "id,x (km),y\na,1.2345,-20\n", NULL, "east=x,north=y"},
};

START_TEST(reads_metres_in_any_unit)
{
    assert_reads(&lengths[_i], INFINITY, "a 1234.5 -20 0; ");
}
END_TEST

#define TIMED "id,time,lat,lon\n"
#define FIXES "a,1593477060,41,-74\na,1593477000,40,-74\nb,1593477001,42,-74\n"

static const struct sample tracks[] = {
    {.text = TIMED FIXES FIXES "a,1593476000,39,-74\n"},
    {.text = "id,BaseDateTime,lat,lon\na,2020-06-30T00:30:00,40,-74\na,2020-06-30T00:30:01,4,-7\n"},
    {.text = "id,Time (UTC+2),lat,lon\na,2020-06-30 02:30,40,-74\n"},
    {.text = "id,date_EDT,lat,lon\na,29 Jun 2020 20:30,40,-74\n"},
    {.text = "id,time (local),lat,lon\na,2020-06-30 00:30,40,-74\n", "read as UTC"},
    {.text = "id,time_ms,lat,lon\na,1593477000000,40,-74\n"},
    {.text = "id,Time,Date,lat,lon\na,00:30:00,2020-06-30,40,-74\n"},
    {.text = TIMED "a,30/06/2020 00:30,40,-74\na,01/07/2020 00:30,41,-74\n"},
    {.text = TIMED "a,01/07/2020 00:30,41,-74\na,30/06/2020 00:30,40,-74\n"},
    {.text = "id,date,time,lat,lon\na,7/1/2020,0:30,41,-74\na,6/30/2020,0:30,40,-74\n"},
    {.text = "id,date (mm/dd/yy),lat,lon\na,7/1/20 0:30,41,-74\na,6/30/20 0:30,40,-74\n"},
    {.text = "id,date (mm/dd/yyyy),lat,lon\na,07/01/2020,41,-74\na,06/30/2020 00:30,40,-74\n"},
    {.text = TIMED "a,5,,\na,6,NaN,NaN\na,7,91,181\na,8,-999,-999\na,9,41\na,,41,-74\n" FIXES,
     "f.csv:2: skipped 6 rows without a fix"},
    {.text = TIMED "a,5,No fix,No fix\na,6,kein Signal,\na,7,no fix (0 sats),0\na,8,---,---\n"
                   "a,unknown,41,-74\n" FIXES,
     "f.csv:2: skipped 5 rows without a fix"},
    {.text = "id,time,lat/lon\na,5,No fix\na,6,\na,7,\"91,181\"\na,8,POINT EMPTY\n"
             "a,1593477000,40 -74\n",
     "f.csv:2: skipped 4 rows without a fix"},
    {.text = TIMED "a,00:30:00 30-Jun-2020,40,-74\na,00:30:01 30-Jun-2020,41,-74\n"},
    {.text = TIMED "a,02:30 +02:00 2020-06-30,40,-74\na,0:31 - 30-06-2020,41,-74\n"},
    {.text = TIMED "a,Mon Jun 29 19:30:00 -0500 2020,40,-74\na,12:31 AM UTC 6-30-2020,41,-74\n"},
    {.text = "Platform ID No.,Loc. date,Loc. quality,lat,lon\na,2020-06-30 00:30,2,40,-74\n"
             "a,2020-06-30 00:31,3,41,-74\n"},
    {.text = "id,Fix time,Fix date,lat,lon\na,0:30,2020-06-30,40,-74\na,0:31,2020-06-30,4,-7\n"},
    {.text = "id,Fix time (UTC+2),lat,lon\n,,deg,deg\na,2020-06-30 02:30,40,-74\na,,,\n",
     "f.csv:4: skipped 1 row without a fix"},
    {.text = TIMED "c,1,0,0\n" FIXES, "f.csv:2: skipped 1 row without a fix"},
    {.text = TIMED "a,1593477000,39,-74\n" FIXES, "f.csv:2: skipped 1 row where a later row"},
};

START_TEST(takes_the_last_fix_up_to_a_moment)
{
    assert_reads(&tracks[_i], 1593477000, "a 40 -74 0; ");
}
END_TEST

START_TEST(takes_the_last_fix_of_all_by_default)
{
    assert_reads(&(struct sample){.text = TIMED FIXES}, INFINITY, "a 41 -74 0; b 42 -74 59; ");
}
END_TEST

START_TEST(a_moment_means_nothing_without_times)
{
    assert_reads(&(struct sample){.text = HEADER "a,1,2\n"}, 5, "a 1 2 0; ");
}
END_TEST

START_TEST(tells_the_time_of_the_last_fix)
{
    struct fleet fleet;
    struct heard heard;
    struct error error;
    ck_assert(
        read_sample(&(struct sample){.text = TIMED FIXES}, 1593477030, &fleet, &heard, &error));
    ck_assert(fleet.last_fix == 1593477001);
    fleet_free(&fleet);
    ck_assert(read_sample(&(struct sample){.text = HEADER ROWS}, 5, &fleet, &heard, &error));
    ck_assert(isnan(fleet.last_fix));
    fleet_free(&fleet);
}
END_TEST

START_TEST(a_vehicle_may_be_called_total)
{
    assert_reads(&(struct sample){.text = HEADER "a,1,1\nb,2,2\nTotal,3,4\n"}, INFINITY,
                 "Total 3 4 0; a 1 1 0; b 2 2 0; ");
}
END_TEST

START_TEST(believes_zero_in_the_gulf_of_guinea)
{
    assert_reads(&(struct sample){.text = TIMED "a,1,0.1,0\na,2,0,0\n"}, 3, "a 0 0 1; ");
    assert_reads(&(struct sample){.text = TIMED "a,1,5.1,0\na,2,0,0\n", "written as 0, 0"}, 3,
                 "a 5.1 0 2; ");
}
END_TEST

static const struct sample refusals[] = {
    {.text = "", "f.csv: the file is empty"},
    {.text = HEADER, "no row holds"},
    {.text = ROWS, "f.csv:1: no header"},
    {.text = "title\nid,lat,long.tude\n" ROWS, "f.csv:2: the header has lat but no lon"},
    {.text = "lat,lon\n1,2\n", "f.csv:1: the header has no id"},
    {.text = "id,x,y\n" ROWS, "--columns east=x,north=y"},
    {.text = "id;X (m);Y (m)\na;1;2\n", "--columns east=x,north=y"},
    {.text = HEADER ROWS, "no column is headed \"when\"", "time=when"},
    {.text = "id,lat,lon,Latitude\n", "f.csv:1: column 2 (lat) and column 4 (Latitude) could both"},
    {.text = "lat,lon,Date name\n1,2,2020-06-30\n1,3,2020-06-30\n",
     "is at another place on line 2"},
    {.text = "Unit ID,Message ID,lat,lon\n", "f.csv:1: the header has no id"},
    {.text = "id,Start lat,Start lon,End lat,End lon\n", "f.csv:1: no header with lat and lon"},
    {.text = "id,lat error,lon error\na,1,2\n", "f.csv:1: no header with lat and lon"},
    {.text = "id,x,y,kind\na,1,2,point\n", "--columns east=x,north=y"},
    {.text = "id,Position\na,\"43.1,5.9\"\n", "head the column lat/lon or lon/lat"},
    {.text = "id,lat/lon\na,\"43.1,5.9,12\"\n", "f.csv:2: column 2 (lat/lon): \"43.1,5.9,12\""},
    {.text = "id,lat/lon\na,43 10 5\n", "is not a latitude and a longitude"},
    {.text = "id,WKT\na,POINT (500000 4649776)\n", "is not a latitude"},
    {.text = "name,mmsi,lat,lon\n", "--columns id="},
    {.text = "id,lat,lon,east,north\n", "both lat and lon, and east and north"},
    {.text = "id,date,timestamp,lat,lon\na,2020-06-30,1593477000,1,2\n", "--columns time="},
    {.text = HEADER ROWS "007,40.6,-74.25\n",
     "f.csv:4: column 1 (id): \"007\" is at another place on line 3"},
    {.text = HEADER ROWS "d4", "f.csv:4: column 2 (lat): the cell is empty"},
    {.text = "id,lat_rad,lon_rad\n" ROWS, "too large to be in radians"},
    {.text = HEADER "a,,2\n", "f.csv:2: column 2 (lat): the cell is empty"},
    {.text = HEADER "a,NaN,NaN\n", "f.csv:2: column 2 (lat): \"NaN\""},
    {.text = HEADER "a,1,inf\n", "f.csv:2: column 3 (lon): \"inf\""},
    {.text = HEADER ",1,2\n", "f.csv:2: column 1 (id): an id cannot be empty"},
    {.text = HEADER "a\x1b[2J,1,2\n", "control character"},
    {.text = HEADER "a,40,64,-74,05\n", "f.csv:2: column 4: the row has 5 cells and the header 3"},
    {.text = "id,lat,lon,note\na,1,2,\"x\nb,3,4,\n", "f.csv:2: a quote that opens here"},
    {.text = "id,lat,lon,note\na,1,2,\"x\nb,3,4,\"y\"\n", "f.csv:2: a quote that opens here"},
    {.text = "id,east,north\na,\"1,234\",2\n", "could be 1234 or 1.234"},
    {.text = "id;east;north\na;1.234;2,5\n",
     "f.csv:2: column 3 (north): \"2,5\" has a decimal comma"},
    {.text = "id,Date,lat,lon\na,44012.02,1,2\n", "a spreadsheet's count of days"},
    {.text = TIMED "a,44012.02,1,2\n", "--at is a date, but the times are small numbers"},
    {.text = TIMED "a,1,north,2\n", "f.csv:2: column 3 (lat)"},
    {.text = TIMED "a,01/02/2024,1,2\n", "f.csv:2: column 2 (time): \"01/02/2024\" is ambiguous"},
    {.text = TIMED "a,6/30/20 0:30,1,2\n", "add (dd/mm/yyyy) or (mm/dd/yyyy) to the heading"},
    {.text = "id,date (yy/mm/dd),lat,lon\na,11/06/20,1,2\n", "is ambiguous"},
    {.text = TIMED "a,13/02/1999,1,2\na,02/13/1999,1,2\n", "f.csv:3: column 2"},
    {.text = TIMED FIXES, "by 2001-09-09T01:46:40Z; the first is at 2020-06-30T00:30:00Z"},
};

START_TEST(says_where_and_why_it_refuses)
{
    struct fleet fleet;
    struct heard heard;
    struct error error;
    ck_assert(!read_sample(&refusals[_i], 1e9, &fleet, &heard, &error));
    assert_contains(error.message, refusals[_i].message);
    ck_assert_int_eq(error.code, ERROR_BAD_FILE);
}
END_TEST

START_TEST(survives_failed_allocations)
{
    struct path path = scratch_write("f.csv", TIMED FIXES);
    bool failed = true;
    for (unsigned passing = 0; failed; passing++) {
        struct fleet fleet;
        struct error error;
        allocation_fail_after(passing);
        bool read = fleet_read(&fleet, path.text, NULL, INFINITY, NULL, &error);
        failed = allocation_restore();
        ck_assert(failed ? !read && error.code == ERROR_NO_MEMORY : read && fleet.count == 2);
        fleet_free(&fleet);
    }
}
END_TEST

START_TEST(reads_raw_ais_as_it_is)
{
    struct path path = real_data_or_skip("ny_harbor_ais_raw.csv");
    struct fleet fleet;
    struct heard heard;
    struct error error;
    ck_assert(fleet_read(&fleet, path.text, NULL, 1593475200, heard_listen(&heard), &error));
    heard_assert(&heard, NULL);
    ck_assert_str_eq(fleet.vehicles[0].id, "v001");
    ck_assert(fleet.vehicles[0].place.lat == 40.54291 && fleet.vehicles[0].place.lon == -74.02433);
    fleet_free(&fleet);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = SUITE_OF("fleet", takes_the_last_fix_of_all_by_default,
                            a_moment_means_nothing_without_times, tells_the_time_of_the_last_fix,
                            a_vehicle_may_be_called_total, believes_zero_in_the_gulf_of_guinea,
                            survives_failed_allocations, reads_raw_ais_as_it_is);
    SUITE_ADD_ROWS(suite, reads_a_fleet_however_it_was_saved, spellings);
    SUITE_ADD_ROWS(suite, reads_metres_in_any_unit, lengths);
    SUITE_ADD_ROWS(suite, takes_the_last_fix_up_to_a_moment, tracks);
    SUITE_ADD_ROWS(suite, says_where_and_why_it_refuses, refusals);
    return suite;
}
