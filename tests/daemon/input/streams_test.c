/* The files without a limit on their rows: tracks and targets. */
#include <stdio.h>

#include "daemon/common/input/positions/fix_sorter.h"
#include "daemon/common/input/positions/targets.h"
#include "daemon/common/input/positions/track.h"
#include "tests/daemon/input/heard.h"
#include "tests/support/scratch.h"
#include "tests/support/suite.h"

static void assert_next_fix(struct track *track, double time, double lat, uint64_t line)
{
    struct track_fix fix;
    ck_assert(track_next(track, &fix, &(struct error){0}) == READ_ITEM);
    ck_assert(fix.time == time && fix.place.lat == lat && fix.line == line);
}

START_TEST(gives_one_track_in_time_order)
{
    struct path path = scratch_write("t.csv", "id,time,lat,lon\n"
                                              "a,30,53,10\n"
                                              "b,5,59,10\n"
                                              "a,1,0,0\n"
                                              "a,10,51,10\n"
                                              "a,15,,\n"
                                              "a,20,58,10\n"
                                              "a,10,51,10\n"
                                              "a,20,52,10\n");
    struct heard heard;
    struct error error;
    struct track *track = track_open(path.text, "a", NULL, heard_listen(&heard), &error);
    heard_assert(&heard, "t.csv:6: skipped 1 row without a fix");
    heard_assert(&heard, "t.csv:4: skipped 1 row without a fix, written as 0, 0");
    heard_assert(&heard, "t.csv:7: skipped 1 row where a later row");
    struct track_span span = track_span(track);
    ck_assert(span.first == 10 && span.last == 30 && span.file_first == 5);
    assert_next_fix(track, 10, 51, 8);
    assert_next_fix(track, 20, 52, 9);
    assert_next_fix(track, 30, 53, 2);
    ck_assert(track_next(track, &(struct track_fix){0}, &error) == READ_END);
    track_close(track);
}
END_TEST

START_TEST(sorts_a_track_too_long_for_one_batch)
{
    const long count = 5L * FIX_SORTER_BATCH + 1, stride = 7919;
    struct path path = scratch_path("t.csv");
    FILE *file = fopen(path.text, "w");
    fputs("time,east,north\n", file);
    for (long i = 0; i < count + 1000; i++)
        fprintf(file, "%ld,%ld,0\n", i * stride % count, -(i * stride % count));
    fclose(file);

    struct heard heard;
    struct error error;
    struct track *track = track_open(path.text, "a", NULL, heard_listen(&heard), &error);
    heard_assert(&heard, "every row is taken as a's");
    struct track_fix fix;
    long given = 0;
    while (track_next(track, &fix, &error) == READ_ITEM && fix.time == (double)given &&
           fix.place.east == -fix.time)
        given++;
    ck_assert_int_eq(given, count);
    track_close(track);
}
END_TEST

START_TEST(a_guessed_id_column_counts_if_it_holds_the_id)
{
    struct path path =
        scratch_write("t.csv", "Unit ID,time,lat,lon\n7,1,51,9\n8,2,52,9\n9,3,53,9\n");
    struct heard heard;
    struct error error;
    struct track *track = track_open(path.text, "8", NULL, heard_listen(&heard), &error);
    heard_assert(&heard, NULL);
    assert_next_fix(track, 2, 52, 3);
    ck_assert(track_span(track).last == 2);
    track_close(track);

    track = track_open(path.text, "a", NULL, heard_listen(&heard), &error);
    heard_assert(&heard, "no id column that holds this id, so every row is taken as a's");
    ck_assert(track_span(track).first == 1 && track_span(track).last == 3);
    track_close(track);
}
END_TEST

START_TEST(refuses_a_track_before_giving_any_of_it)
{
    struct error error;
    struct path path = scratch_write("t.csv", "id,time,lat,lon\na,1,2,3\n");
    ck_assert_ptr_null(track_open(path.text, "b", NULL, NULL, &error));
    ck_assert_int_eq(error.code, ERROR_UNKNOWN_VEHICLE);
    scratch_write("t.csv", "id,time,lat,lon\nd1,1,2,3\nglider,1,2,3\n");
    ck_assert_ptr_null(track_open(path.text, "D1", NULL, NULL, &error));
    assert_contains(error.message, "did you mean \"d1\"?");
    scratch_write("t.csv", "id,time,lat,lon\na,1,2,3\na,noon,2,3\n");
    ck_assert_ptr_null(track_open(path.text, "a", NULL, NULL, &error));
    assert_contains(error.message, "t.csv:3: column 2 (time)");
    scratch_write("t.csv", "id,lat,lon\na,2,3\n");
    ck_assert_ptr_null(track_open(path.text, "a", NULL, NULL, &error));
    assert_contains(error.message, "needs a time column");
}
END_TEST

static void assert_next_target(struct targets *targets, const char *id, double east, uint64_t line)
{
    struct target target;
    ck_assert(targets_next(targets, &target, &(struct error){0}) == READ_ITEM);
    ck_assert_str_eq(target.id, id);
    ck_assert(target.place.east == east && target.line == line);
}

START_TEST(streams_every_target_in_order)
{
    struct path path = scratch_write("t.csv", "id,east,north,time,timestamp\n"
                                              "\"=b,\"\"c\"\"\",5,0,never\n"
                                              "\n"
                                              ",3,0\n"
                                              "a,1,0\n"
                                              "a,1,0\n"
                                              "z,,0,1\n");
    struct error error;
    struct targets *targets = targets_open(path.text, NULL, NULL, &error);
    assert_next_target(targets, "=b,\"c\"", 5, 2);
    assert_next_target(targets, "2", 3, 4);
    assert_next_target(targets, "a", 1, 5);
    assert_next_target(targets, "a", 1, 6);
    ck_assert(targets_next(targets, &(struct target){0}, &error) == READ_FAILED);
    assert_contains(error.message, "t.csv:7: column 2 (east): the cell is empty");
    targets_close(targets);
}
END_TEST

START_TEST(ignores_names_meant_for_another_file)
{
    struct path path = scratch_write("t.csv", "east,north\n7,0\n");
    struct error error;
    struct columns columns;
    ck_assert(columns_parse("id=call,lon=x,lat=y", &columns, &error));
    ck_assert_ptr_null(targets_open(path.text, &columns, NULL, &error));
    bool found[COLUMN_ROLES] = {false};
    columns.found = found;
    struct targets *targets = targets_open(path.text, &columns, NULL, &error);
    ck_assert(!found[COLUMN_ID] && !found[COLUMN_LAT] && !found[COLUMN_LON]);
    assert_next_target(targets, "1", 7, 2);
    ck_assert(targets_next(targets, &(struct target){0}, &error) == READ_END);
    targets_close(targets);
}
END_TEST

START_TEST(a_guessed_id_column_names_targets_if_its_ids_differ)
{
    static const char *const texts[] = {"Site ID,lat,lon\nA,1,2\nB,3,4\nC,5,6\n",
                                        "Site ID,lat,lon\nA,1,2\nB,3,4\nB,5,6\n"};
    for (size_t i = 0; i < 2; i++) {
        struct error error;
        struct path path = scratch_write("t.csv", texts[i]);
        struct targets *targets = targets_open(path.text, NULL, NULL, &error);
        struct target target;
        ck_assert(targets_next(targets, &target, &error) == READ_ITEM && target.line == 2);
        ck_assert_str_eq(target.id, i == 0 ? "A" : "1");
        targets_close(targets);
    }
}
END_TEST

Suite *test_suite(void)
{
    return SUITE_OF("streams", gives_one_track_in_time_order,
                    a_guessed_id_column_names_targets_if_its_ids_differ,
                    a_guessed_id_column_counts_if_it_holds_the_id,
                    sorts_a_track_too_long_for_one_batch, refuses_a_track_before_giving_any_of_it,
                    streams_every_target_in_order, ignores_names_meant_for_another_file);
}
