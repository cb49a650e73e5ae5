#include <stdio.h>
#include <string.h>

#include "daemon/common/input/geojson/geojson.h"
#include "tests/daemon/input/heard.h"
#include "tests/support/allocation.h"
#include "tests/support/scratch.h"
#include "tests/support/suite.h"

/* The samples are written with ' for ". */
static struct path write_sample(const char *sample)
{
    char text[1024];
    snprintf(text, sizeof text, "%s", sample);
    for (char *quote = text; (quote = strchr(quote, '\''));)
        *quote = '"';
    return scratch_write("a.json", text);
}

#define RING "[[-170,1],[-169.5,1],[-170,2],[-170,1]]"
#define POLYGON_OF(rings) "{'type':'Polygon','coordinates':[" rings "]}"
#define POLYGON POLYGON_OF(RING)
#define FEATURE(geometry) "{'type':'Feature','properties':{},'geometry':" geometry "}"
#define COLLECTION(features) "{'type':'FeatureCollection','features':[" features "]}"
#define CRS(name) "'crs':{'type':'name','properties':{'name':'" name "'}},"

struct sample {
    const char *text, *message;
};

static const struct sample spellings[] = {
    {POLYGON, NULL},
    {FEATURE(POLYGON), NULL},
    {POLYGON_OF("[[550,1],[550.5,1],[550,2],[550,1]]"), NULL},
    {POLYGON_OF("[[-530,1],[-529.5,1],[-530,2],[-530,1]]"), NULL},
    {COLLECTION(FEATURE("null") "," FEATURE(POLYGON_OF("")) "," FEATURE(POLYGON)), NULL},
    {"[" FEATURE(POLYGON) "]", NULL},
    {"{'type':'MultiPolygon','coordinates':[[],[" RING "]]}", NULL},
    {"{'type':'GeometryCollection','geometries':[{'type':'Point','coordinates':[1,2]}," POLYGON
     "]}",
     "skipped 1 geometry"},
    {"\xef\xbb\xbf{\r\n 'coordinates' : [\r\n" RING "\r\n ],\r\n 'type' : 'polygon'\r\n}\r\n",
     NULL},
    {POLYGON_OF("[[-170,1,0],[-1.695e2,1.0,-3,7],['-170','2',null],[-170,1,5]]"), NULL},
    {POLYGON_OF("[[-170,1],[-169.5,1],[-170,2]]"), "a.json:1: closed 1 ring"},
    {"{" CRS("urn:ogc:def:crs:EPSG::4326") "'type':'Feature','geometry':" POLYGON "}", NULL},
    {"{" CRS("EPSG:4326") "'properties':{'depth':NaN},'type':'Feature','geometry':" POLYGON "}",
     NULL},
    {"[" POLYGON ",{'type':'Polygon','coordin\\u0061tes':[0]}]", NULL},
    {"{'properties':{'depth':NaN,'name':'\\'}\\\\','coordinates':[1]},'id':'\\'coordinates\\':[',"
     "'foreign':{'coordinates':['x']},'type':'Feature','geometry':" POLYGON "}",
     NULL},
};

START_TEST(reads_a_polygon_however_it_was_exported)
{
    static const struct chart_point expected[] = {{-170, 1}, {-169.5, 1}, {-170, 2}, {-170, 1}};
    struct chart *chart;
    struct heard heard;
    struct error error;
    struct path path = write_sample(spellings[_i].text);
    ck_assert_msg((chart = geojson_read(path.text, heard_listen(&heard), &error)), "%s",
                  error.message);
    heard_assert(&heard, spellings[_i].message);
    ck_assert(chart->polygon_count == 1 && chart->polygons[0].ring_count == 1);
    ck_assert_uint_eq(chart->polygons[0].rings[0].count, 4);
    ck_assert_mem_eq(chart->polygons[0].rings[0].points, expected, sizeof expected);
    chart_destroy(chart);
}
END_TEST

#define SECOND_HAS_HOLE                                                                      \
    COLLECTION(FEATURE(POLYGON) ",\n" FEATURE("{'type':'MultiPolygon','coordinates':[[" RING \
                                              "],\n[" RING ",\n" RING "]]}"))

START_TEST(says_where_a_ring_is)
{
    struct chart *chart;
    char where[CHART_WHERE_SIZE];
    ck_assert((chart = geojson_read(write_sample(SECOND_HAS_HOLE).text, NULL, &(struct error){0})));
    ck_assert_uint_eq(chart->polygon_count, 3);
    ck_assert_str_eq(chart_where(&chart->polygons[0], 0, where), "1: feature 1, outer ring");
    ck_assert_str_eq(chart_where(&chart->polygons[2], 1, where), "4: feature 2, polygon 2, hole 1");
    chart_destroy(chart);
}
END_TEST

static const struct sample refusals[] = {
    {" \n", "a.json: the file is empty"},
    {"<?xml version='1.0'?><kml/>", "a.json:1: not valid JSON, so not GeoJSON: it is XML"},
    {"// the lake\n" POLYGON, "a.json:1: not valid JSON, so not GeoJSON: JSON has no comments"},
    {"```json\n" POLYGON "\n```", "Markdown fence"},
    {POLYGON "\n" POLYGON, "a.json:2: not valid JSON, so not GeoJSON: a second object"},
    {"{'type':Polygon}", "invalid token near 'Polygon'"},
    {"{'coordinates':[\n\n" RING "],\n'type':'Polygon',}",
     "a.json:4: not valid JSON, so not GeoJSON: a comma comes before"},
    {"{'type':'Polygon',\n'coordinates':[[[1,2],\n[3", "a.json:2: a bracket that opens here"},
    {"{'type':'Feature','geometry':null,'geometry':" POLYGON "}", "duplicate"},
    {"{'rings':[" RING "]}", "this is not GeoJSON"},
    {"{'type':'Topology'}", "\"Topology\" is not a type"},
    {"{'type':'FeatureCollection'}", "no \"features\""},
    {COLLECTION(""), "no Polygon or MultiPolygon"},
    {"{'type':'LineString','coordinates':" RING "}", "only points or lines"},
    {COLLECTION(FEATURE("{'type':'Polygon','coordinates':0}")), "feature 1: a polygon has no"},
    {"{'type':'Polygon','coordinates':" RING "}", "3 arrays deep, and these are 2"},
    {POLYGON_OF(RING ",[[1,2],[3,4],[1,2]]"), "a.json:1: hole 1: a ring needs at least three"},
    {POLYGON_OF("[[1,2],\n[NaN,4]]"), "a.json:2: expected rings of [longitude, latitude]"},
    {POLYGON_OF("[[1,2],[1e999,4]]"), "1e999"},
    {POLYGON_OF("[[1,2],[3]]"), "expected rings"},
    {POLYGON_OF("[[1,2],[[3,4]]]"), "expected rings"},
    {POLYGON_OF("[[516000,5067000],[517000,5067000],[516000,5068000]]"),
     "a.json:1: outer ring: [516000, 5067000] is not a longitude and latitude; the file seems to "
     "be in projected coordinates"},
    {POLYGON_OF("[[35,139],[36,139],[35,140]]"), "swapped"},
    {"{" CRS("EPSG:32619") "'type':'Feature','geometry':" POLYGON "}",
     "\"EPSG:32619\", in projected"},
};

START_TEST(says_where_and_why_it_refuses)
{
    struct error error;
    ck_assert(!geojson_read(write_sample(refusals[_i].text).text, NULL, &error));
    assert_contains(error.message, refusals[_i].message);
}
END_TEST

START_TEST(survives_failed_allocations)
{
    struct path path = write_sample(SECOND_HAS_HOLE);
    bool failed = true;
    for (unsigned passing = 0; failed; passing++) {
        struct chart *chart;
        struct error error;
        allocation_fail_after(passing);
        chart = geojson_read(path.text, NULL, &error);
        failed = allocation_restore();
        ck_assert(failed ? !chart && error.code == ERROR_NO_MEMORY : chart->polygon_count == 3);
        chart_destroy(chart);
    }
}
END_TEST

START_TEST(reads_a_lake_with_its_islands)
{
    struct path path = real_data_or_skip("millinocket_lake.geojson");
    struct chart *chart;
    ck_assert((chart = geojson_read(path.text, NULL, &(struct error){0})));
    ck_assert(chart->polygon_count == 1 && chart->polygons[0].ring_count == 1 + 74);
    chart_destroy(chart);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = SUITE_OF("geojson", says_where_a_ring_is, survives_failed_allocations,
                            reads_a_lake_with_its_islands);
    SUITE_ADD_ROWS(suite, reads_a_polygon_however_it_was_exported, spellings);
    SUITE_ADD_ROWS(suite, says_where_and_why_it_refuses, refusals);
    return suite;
}
