/* The entries about jobs, pinned byte for byte. They lie on disks, so these never change. */
#include <math.h>

#include "daemon/evorond/jobs/job_entry.h"
#include "tests/support/random.h"
#include "tests/support/suite.h"

#define BYTES(text) (const uint8_t *)(text), sizeof(text) - 1
#define KEY UINT64_C(0x010203040506)
#define PACKED_KEY "\xcf\0\0\1\2\3\4\5\6"

static const struct plane BARE = {.origin.kind = PLACE_NONE};
static const struct plane KIEL = {{PLACE_GEOGRAPHIC, .lat = 54.5, .lon = 10.25}};

static struct job_entry read_entry(const uint8_t *bytes, size_t size, const struct plane *plane,
                                   struct job_entry_texts *texts)
{
    struct job_entry entry = {0};
    ck_assert(job_entry_read(bytes, size, plane, &entry, texts));
    return entry;
}

static void assert_bytes(const struct job_entry_bytes *written, const uint8_t *bytes, size_t size)
{
    ck_assert_uint_eq(written->size, size);
    ck_assert_mem_eq(written->data, bytes, size);
}

static const struct {
    struct job_entry entry;
    const uint8_t *bytes;
    size_t size;
} GOLDEN[] = {
    {{.kind = ENTRY_CLAIM, .name = "a", .job = KEY, .claim.rank = 0x200000007},
     BYTES("c\x93\xa1\x61" PACKED_KEY "\xcf\0\0\0\2\0\0\0\7")},
    {{.kind = ENTRY_DROP, .name = "a", .job = KEY, .claim = {7, DROP_REPEATED}},
     BYTES("d\x94\xa1\x61" PACKED_KEY "\7\2")},
    {{.kind = ENTRY_LEAD, .name = "a", .term = 3}, BYTES("l\x92\xa1\x61\3")},
    {{.kind = ENTRY_FOLLOW, .name = "a", .follow = {9, 5, 4, 2}}, BYTES("f\x95\xa1\x61\x09\5\4\2")},
    {{.kind = ENTRY_ABSENT, .name = "a"}, BYTES("a\x91\xa1\x61")},
    {{.kind = ENTRY_OFFER, .name = "a", .job = KEY, .term = 3, .life = 15000},
     BYTES("o\x94\xa1\x61" PACKED_KEY "\3\xcd\x3a\x98")},
};

START_TEST(an_entry_about_a_vehicle_is_pinned)
{
    struct job_entry_bytes written;
    job_entry_write(&written, &GOLDEN[_i].entry);
    assert_bytes(&written, GOLDEN[_i].bytes, GOLDEN[_i].size);
    struct job_entry read = read_entry(GOLDEN[_i].bytes, GOLDEN[_i].size, &BARE, NULL);
    job_entry_write(&written, &read);
    assert_bytes(&written, GOLDEN[_i].bytes, GOLDEN[_i].size);
    for (size_t size = 1; size < GOLDEN[_i].size; size++)
        ck_assert_int_eq(read_entry(GOLDEN[_i].bytes, size, &BARE, NULL).kind, ENTRY_NONE);
}
END_TEST

#define PLAIN_JOB "j\x99\xc0\xa1x\0\xcd\x03\xe8\xff\0\x90\xa0\xa0"
#define FULL_JOB                                                                                 \
    "j\x99\xd1\xfa\x24\xa1x\1\xcf\0\0\0\x0c\xb0\x74\1\0\xcf\0\0\0\2\x62\xf2\x96\x80\xcd\xea\x60" \
    "\x91\xa3\x63td\xa1\x61\xa2hi"

START_TEST(a_job_is_pinned_with_its_key)
{
    const struct job plain = {"x", {1000, -1}, .within = INFINITY};
    const struct job full = {"x", {0, 0}, -1.5, 60, {{"ctd"}, 1}, "a", "hi"};
    struct job_entry_bytes written;
    struct job_entry_texts texts;
    job_entry_write_job(&written, &plain, &BARE);
    assert_bytes(&written, BYTES(PLAIN_JOB));
    ck_assert_uint_eq(read_entry(BYTES(PLAIN_JOB), &BARE, &texts).job, UINT64_C(0xd0d345fb4ace));
    ck_assert(job_equal(&texts.job, &plain));
    job_entry_write_job(&written, &full, &KIEL);
    assert_bytes(&written, BYTES(FULL_JOB));
    ck_assert_uint_eq(read_entry(BYTES(FULL_JOB), &KIEL, &texts).job, UINT64_C(0xf6a4ecf94754));
    ck_assert(job_equal(&texts.job, &full));
    struct job_entry elsewhere = read_entry(BYTES(FULL_JOB), &BARE, NULL);
    ck_assert(elsewhere.kind == ENTRY_JOB && !elsewhere.added.is_on_plane);
}
END_TEST

START_TEST(an_end_and_a_plan_are_pinned)
{
    struct job_entry_bytes written;
    struct job_entry_texts texts;
    job_entry_write_end(&written, KEY, "a", "ok");
    assert_bytes(&written, BYTES("e\x93\xa1\x61" PACKED_KEY "\xa2ok"));
    ck_assert_uint_eq(read_entry(written.data, written.size, &BARE, &texts).job, KEY);
    ck_assert_str_eq(texts.result, "ok");
    job_entry_write_end(&written, KEY, NULL, "");
    assert_bytes(&written, BYTES("e\x93\xa0" PACKED_KEY "\xa0"));

    const struct job_entry_stop stop = {KEY, 0x8000, 0.5F, INFINITY, 1, true};
    job_entry_write_stops(
        &written,
        &(struct job_entry){.kind = ENTRY_TOUR,
                            .name = "a",
                            .stops = {.count = 1, .charge_left = 20.5, .wants_charge = true}},
        &stop);
    assert_bytes(
        &written,
        BYTES("t\x94\xa1\x61\xcd\x08\2\1\xc4\x11\1\2\3\4\5\6\x80\0\x3f\0\0\0\x7f\x80\0\0\xff"));
    struct job_entry tour = read_entry(written.data, written.size, &BARE, NULL);
    struct job_entry_stop read = job_entry_stop_at(&tour, 0);
    ck_assert(tour.stops.charge_left == 20.5 && tour.stops.wants_charge);
    ck_assert(read.job == KEY && read.seconds == 0.5F && isinf(read.energy) && read.hurry == 1 &&
              read.is_late);
    job_entry_write_stops(&written,
                          &(struct job_entry){.kind = ENTRY_UNPLANNED,
                                              .stops = {.count = 1, .reason = JOB_REASON_BATTERY}},
                          &stop);
    assert_bytes(&written, BYTES("u\x92\4\xc4\6\1\2\3\4\5\6"));
}
END_TEST

START_TEST(degrees_give_back_the_same_millimetres)
{
    struct random random = {1};
    for (int i = 0; i < 2000; i++) {
        struct job job = {"x",
                          {(int32_t)random_between(&random, -3.5e8, 3.5e8),
                           (int32_t)random_between(&random, -3.5e8, 3.5e8)},
                          .within = 1};
        struct job_entry_bytes written;
        struct job_entry_texts texts;
        job_entry_write_job(&written, &job, &KIEL);
        read_entry(written.data, written.size, &KIEL, &texts);
        ck_assert(job_equal(&texts.job, &job));
    }
}
END_TEST

static const struct {
    const uint8_t *bytes;
    size_t size;
    enum job_entry_kind kind;
} ODD[] = {
    {BYTES("l\x93\xa1\x61\3\xa3new"), ENTRY_LEAD}, /* a later release's field */
    {BYTES("q\x91\xa1\x61"), ENTRY_NONE},          /* and its kind */
    {BYTES("l\x92\xa1\n\3"), ENTRY_NONE},
    {BYTES("l\xdd\x7f\xff\xff\xff"), ENTRY_NONE},
    {BYTES("j\x99\xc0\xa0\0\0\0\0\x90\xa0\xa0"), ENTRY_NONE},      /* no id */
    {BYTES("j\x99\xc0\xa1x\0\0\0\0\x90\xa0\xa1\xff"), ENTRY_NONE}, /* a note that is no UTF-8 */
    {BYTES("j\x99\xc0\xa1x\0\0\0\0\x90\xa0\xa3x\0y"), ENTRY_NONE}, /* or has a NUL */
    {BYTES("t\x94\xa1\x61\xc0\0\xc4\x11\1\2\3\4\5\6\x80\0\x7f\xc0\0\0\0\0\0\0\0"),
     ENTRY_NONE}, /* NaN */
};

START_TEST(an_entry_that_breaks_a_rule_says_nothing)
{
    ck_assert_int_eq(read_entry(ODD[_i].bytes, ODD[_i].size, &BARE, NULL).kind, ODD[_i].kind);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = SUITE_OF("job entries", a_job_is_pinned_with_its_key,
                            an_end_and_a_plan_are_pinned, degrees_give_back_the_same_millimetres);
    SUITE_ADD_ROWS(suite, an_entry_about_a_vehicle_is_pinned, GOLDEN);
    SUITE_ADD_ROWS(suite, an_entry_that_breaks_a_rule_says_nothing, ODD);
    return suite;
}
