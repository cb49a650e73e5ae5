#include "daemon/evorond/jobs/job_entry.h"

#include <assert.h>
#include <math.h>

#include "proto/gossip/wire/fields.h"
#include "proto/gossip/wire/hash.h"
#include "proto/tree/stream.h"

enum {
    KEY_SIZE = 6,
    STOP_SIZE = KEY_SIZE + 2 + 4 + 4 + 1,
    FULL_HURRY = 127,
    IS_LATE = 128,
    IN_METRES = 0,
    IN_DEGREES = 1,
};

#define KEY_MAX ((UINT64_C(1) << 8 * KEY_SIZE) - 1)
#define MILLISECONDS_MAX ((int64_t)JOB_SECONDS_MAX * 1000)
#define PARTS_OF_DEGREE INT64_C(1000000000) /* fine enough to give back the same millimetres */

/* --- Writing --- */

static int append(void *context, const char *data, size_t size)
{
    struct job_entry_bytes *out = context;
    assert(out->size + size <= sizeof out->data);
    memcpy(out->data + out->size, data, size);
    out->size += size;
    return 0;
}

static msgpack_packer begin(struct job_entry_bytes *out, enum job_entry_kind kind, size_t fields)
{
    msgpack_packer packer = {out, append};
    out->data[0] = (uint8_t)kind;
    out->size = 1;
    msgpack_pack_array(&packer, fields);
    return packer;
}

static void pack_text(msgpack_packer *packer, const char *text)
{
    msgpack_pack_str_with_body(packer, text, strlen(text));
}

static int compare_words(const void *left, const void *right)
{
    return strcmp(left, right);
}

/* Sorted, since their order must not make it another job. */
static void pack_needs(msgpack_packer *packer, struct abilities needs)
{
    qsort(needs.words, needs.count, sizeof *needs.words, compare_words);
    msgpack_pack_array(packer, needs.count);
    for (size_t i = 0; i < needs.count; i++)
        pack_text(packer, needs.words[i]);
}

/* Nil for a number that is not finite. */
static void pack_scaled(msgpack_packer *packer, double number, double scale)
{
    if (isfinite(number))
        msgpack_pack_int64(packer, llround(number * scale));
    else
        msgpack_pack_nil(packer);
}

static void append_big_endian(struct job_entry_bytes *out, uint64_t number, unsigned size)
{
    while (size-- > 0)
        append(out, &(char){(char)(number >> 8 * size)}, 1);
}

union float_bits {
    float number;
    uint32_t bits;
};

/* In degrees where possible, so that a job stays where it is if the origin is changed. */
void job_entry_write_job(struct job_entry_bytes *out, const struct job *job,
                         const struct plane *plane)
{
    msgpack_packer packer = begin(out, ENTRY_JOB, 9);
    pack_scaled(&packer, job->within, 1000);
    pack_text(&packer, job->id);
    if (plane->origin.kind == PLACE_NONE) {
        msgpack_pack_int(&packer, IN_METRES);
        msgpack_pack_int32(&packer, job->position.east);
        msgpack_pack_int32(&packer, job->position.north);
    } else {
        struct place place = plane_unproject(plane, evoron_position_to_point(job->position));
        msgpack_pack_int(&packer, IN_DEGREES);
        pack_scaled(&packer, place.lat, PARTS_OF_DEGREE);
        pack_scaled(&packer, place.lon, PARTS_OF_DEGREE);
    }
    pack_scaled(&packer, job->duration, 1000);
    pack_needs(&packer, job->needs);
    pack_text(&packer, job->only);
    pack_text(&packer, job->note);
}

void job_entry_write_end(struct job_entry_bytes *out, uint64_t job, const char *vehicle,
                         const char *result)
{
    msgpack_packer packer = begin(out, ENTRY_END, 3);
    pack_text(&packer, vehicle ? vehicle : "");
    msgpack_pack_uint64(&packer, job);
    pack_text(&packer, result);
}

void job_entry_write_stops(struct job_entry_bytes *out, const struct job_entry *entry,
                           const struct job_entry_stop *stops)
{
    bool is_tour = entry->kind == ENTRY_TOUR;
    msgpack_packer packer = begin(out, entry->kind, is_tour ? 4 : 2);
    if (is_tour) {
        pack_text(&packer, entry->name);
        pack_scaled(&packer, entry->stops.charge_left, 100);
        msgpack_pack_int(&packer, entry->stops.wants_charge);
    } else {
        msgpack_pack_unsigned_int(&packer, entry->stops.reason);
    }
    msgpack_pack_bin(&packer, entry->stops.count * (is_tour ? STOP_SIZE : KEY_SIZE));
    for (const struct job_entry_stop *stop = stops; stop < stops + entry->stops.count; stop++) {
        append_big_endian(out, stop->job, KEY_SIZE);
        if (!is_tour)
            continue;
        append_big_endian(out, stop->turn, 2);
        append_big_endian(out, (union float_bits){stop->seconds}.bits, 4);
        append_big_endian(out, (union float_bits){stop->energy}.bits, 4);
        append_big_endian(out, (unsigned)ceil(stop->hurry * FULL_HURRY) + stop->is_late * IS_LATE,
                          1);
    }
}

/* All of these are the vehicle and then some numbers. */
static void write_numbers(struct job_entry_bytes *out, const struct job_entry *entry, size_t count,
                          const uint64_t *numbers)
{
    msgpack_packer packer = begin(out, entry->kind, 1 + count);
    pack_text(&packer, entry->name);
    for (size_t i = 0; i < count; i++)
        msgpack_pack_uint64(&packer, numbers[i]);
}

void job_entry_write(struct job_entry_bytes *out, const struct job_entry *entry)
{
    if (entry->kind == ENTRY_CLAIM || entry->kind == ENTRY_DROP)
        write_numbers(out, entry, entry->kind == ENTRY_DROP ? 3 : 2,
                      (uint64_t[]){entry->job, entry->claim.rank, entry->claim.cause});
    else if (entry->kind == ENTRY_OFFER)
        write_numbers(out, entry, 3, (uint64_t[]){entry->job, entry->term, (uint64_t)entry->life});
    else if (entry->kind == ENTRY_FOLLOW)
        write_numbers(out, entry, 4,
                      (uint64_t[]){entry->follow.lead, entry->follow.author, entry->follow.number,
                                   entry->follow.finished});
    else
        write_numbers(out, entry, entry->kind == ENTRY_LEAD, (uint64_t[]){entry->term});
}

/* --- Reading --- */

static const char FIELD[] = "field"; /* nobody is told which one was wrong */

static void skip(struct fields *fields)
{
    fields->next++;
    fields->left--;
}

static int64_t take_signed(struct fields *fields, int64_t most)
{
    if (!fields_next_is(fields, MSGPACK_OBJECT_NEGATIVE_INTEGER))
        return (int64_t)fields_take_unsigned(fields, (uint64_t)most, FIELD);
    int64_t number = fields->next->via.i64;
    fields_require(fields, number >= -most, FIELD);
    skip(fields);
    return number;
}

/* `check` is job_take_text() or job_take_id(). The empty text passes either. */
static void take_text(struct fields *fields, bool (*check)(char *, const char *, struct error *),
                      char *kept)
{
    char text[JOB_TEXT_SIZE] = "";
    struct error error;
    bool fits =
        fields_next_is(fields, MSGPACK_OBJECT_STR) && fields->next->via.str.size < sizeof text;
    if (fits) {
        size_t size = fields->next->via.str.size;
        memcpy(text, size > 0 ? fields->next->via.str.ptr : "", size);
        fits = strlen(text) == size && (size == 0 || check(kept, text, &error));
        skip(fields);
    }
    fields_require(fields, fits, FIELD);
}

static uint64_t take_key(struct fields *fields)
{
    uint64_t key = fields_take_unsigned(fields, KEY_MAX, FIELD);
    fields_require(fields, key != 0, FIELD);
    return key;
}

static bool take_place(struct fields *fields, const struct plane *plane,
                       struct evoron_position *position)
{
    struct place place = {.kind = PLACE_GEOGRAPHIC};
    if (fields_take_unsigned(fields, IN_DEGREES, FIELD) == IN_DEGREES) {
        place.lat = (double)take_signed(fields, 90 * PARTS_OF_DEGREE) / PARTS_OF_DEGREE;
        place.lon = (double)take_signed(fields, 180 * PARTS_OF_DEGREE) / PARTS_OF_DEGREE;
    } else {
        place.kind = PLACE_PLANE;
        place.east = fields_take_i32(fields, FIELD) / 1000.0;
        place.north = fields_take_i32(fields, FIELD) / 1000.0;
    }
    struct error error;
    return !*fields->wrong && plane_locate(plane, &place, position, &error);
}

/* The key leaves out how long is left, which differs each time that a file with dates is added. */
static void read_job(struct fields *fields, const uint8_t *end, const struct plane *plane,
                     struct job_entry *entry, struct job *job)
{
    struct error error;
    bool has_deadline = !fields_take_nil(fields);
    job->within = has_deadline ? (double)take_signed(fields, MILLISECONDS_MAX) / 1000 : INFINITY;
    if (fields_next_is(fields, MSGPACK_OBJECT_STR) && fields->next->via.str.size > 0) {
        const uint8_t *start = (const uint8_t *)fields->next->via.str.ptr;
        entry->job = (hash_bytes(start, (size_t)(end - start)) + has_deadline) % KEY_MAX + 1;
    }
    take_text(fields, job_take_id, job->id);
    fields_require(fields, job->id[0] != '\0', FIELD);
    entry->added.is_on_plane = take_place(fields, plane, &job->position);
    job->duration = (double)fields_take_unsigned(fields, MILLISECONDS_MAX, FIELD) / 1000;
    for (struct fields needs = fields_take_array(fields, FIELD); needs.left > 0; skip(&needs)) {
        const msgpack_object_str *word = &needs.next->via.str;
        fields_require(fields,
                       fields_next_is(&needs, MSGPACK_OBJECT_STR) && word->size > 0 &&
                           abilities_add(&job->needs, word->ptr, word->size, &error),
                       FIELD);
    }
    take_text(fields, job_take_id, job->only);
    take_text(fields, job_take_text, job->note);
    memcpy(entry->name, job->id, sizeof entry->name);
    entry->added.position = job->position;
    entry->added.within = job->within;
    entry->added.duration = job->duration;
}

static void read_stops(struct fields *fields, struct job_entry *entry)
{
    size_t stop_size = entry->kind == ENTRY_TOUR ? STOP_SIZE : KEY_SIZE;
    size_t size = fields_take_bytes(fields, &entry->stops.bytes, FIELD);
    entry->stops.count = size / stop_size;
    fields_require(fields, size % stop_size == 0, FIELD);
    for (size_t i = 0; i < entry->stops.count; i++) {
        struct job_entry_stop stop = job_entry_stop_at(entry, i);
        fields_require(fields, stop.seconds >= 0 && stop.energy >= 0, FIELD);
    }
}

static void read_about_vehicle(struct fields *fields, struct job_entry *entry)
{
    fields_take_id(fields, entry->name, FIELD);
    switch (entry->kind) {
    case ENTRY_CLAIM:
    case ENTRY_DROP:
        entry->job = take_key(fields);
        entry->claim.rank = fields_take_unsigned(fields, UINT64_MAX, FIELD);
        if (entry->kind == ENTRY_DROP)
            entry->claim.cause = fields_take_u16(fields, FIELD);
        break;
    case ENTRY_OFFER:
        entry->job = take_key(fields);
        entry->term = fields_take_u32(fields, FIELD);
        entry->life = (int64_t)fields_take_unsigned(fields, STORE_MAX_AGE, FIELD);
        break;
    case ENTRY_LEAD:
        entry->term = fields_take_u32(fields, FIELD);
        break;
    case ENTRY_FOLLOW:
        entry->follow.lead = fields_take_unsigned(fields, UINT64_MAX, FIELD);
        entry->follow.author = fields_take_unsigned(fields, UINT64_MAX, FIELD);
        entry->follow.number = fields_take_u32(fields, FIELD);
        entry->follow.finished = fields_take_u32(fields, FIELD);
        break;
    case ENTRY_TOUR:
        entry->stops.charge_left =
            fields_take_nil(fields) ? NAN : (double)take_signed(fields, INT64_MAX) / 100;
        entry->stops.wants_charge = fields_take_u16(fields, FIELD) % 2 == 1;
        read_stops(fields, entry);
        break;
    default:
        fields_require(fields, entry->kind == ENTRY_ABSENT, FIELD);
    }
}

static void read_fields(struct fields *fields, const uint8_t *end, const struct plane *plane,
                        struct job_entry *entry, struct job_entry_texts *texts)
{
    if (entry->kind == ENTRY_JOB) {
        read_job(fields, end, plane, entry, &texts->job);
    } else if (entry->kind == ENTRY_END) {
        take_text(fields, job_take_id, entry->name);
        entry->job = take_key(fields);
        take_text(fields, job_take_text, texts->result);
    } else if (entry->kind == ENTRY_UNPLANNED) {
        entry->stops.reason =
            (enum job_reason)fields_take_unsigned(fields, JOB_REASON_NO_VEHICLE, FIELD);
        read_stops(fields, entry);
    } else {
        read_about_vehicle(fields, entry);
    }
}

bool job_entry_read(const uint8_t *bytes, size_t size, const struct plane *plane,
                    struct job_entry *entry, struct job_entry_texts *texts)
{
    struct job_entry_texts unwanted;
    texts = texts ? texts : &unwanted;
    *texts = (struct job_entry_texts){0};
    struct job_entry found = {entry->author, entry->number, entry->written_at, .kind = bytes[0]};
    *entry =
        (struct job_entry){entry->author, entry->number, entry->written_at, .kind = ENTRY_NONE};
    /* msgpack-c allocates for whatever length an array declares, so it is measured first. */
    if (!rpc_value_is_whole(bytes + 1, size - 1))
        return true;
    msgpack_unpacked unpacked;
    msgpack_unpacked_init(&unpacked);
    msgpack_unpack_return result =
        msgpack_unpack_next(&unpacked, (const char *)bytes + 1, size - 1, NULL);
    const char *wrong = NULL;
    struct fields outer = {&unpacked.data, result == MSGPACK_UNPACK_SUCCESS, &wrong};
    struct fields fields = fields_take_array(&outer, FIELD);
    read_fields(&fields, bytes + size, plane, &found, texts);
    msgpack_unpacked_destroy(&unpacked);
    if (!wrong)
        *entry = found;
    return result != MSGPACK_UNPACK_NOMEM_ERROR;
}

static uint64_t read_big_endian(const uint8_t *bytes, size_t size)
{
    uint64_t number = 0;
    for (size_t i = 0; i < size; i++)
        number = number << 8 | bytes[i];
    return number;
}

struct job_entry_stop job_entry_stop_at(const struct job_entry *entry, size_t index)
{
    if (entry->kind != ENTRY_TOUR)
        return (struct job_entry_stop){
            .job = read_big_endian(entry->stops.bytes + index * KEY_SIZE, KEY_SIZE)};
    const uint8_t *stop = entry->stops.bytes + index * STOP_SIZE, *figures = stop + KEY_SIZE + 2;
    return (struct job_entry_stop){
        .job = read_big_endian(stop, KEY_SIZE),
        .turn = (uint16_t)read_big_endian(stop + KEY_SIZE, 2),
        .seconds = (union float_bits){.bits = (uint32_t)read_big_endian(figures, 4)}.number,
        .energy = (union float_bits){.bits = (uint32_t)read_big_endian(figures + 4, 4)}.number,
        .hurry = (double)(figures[8] & FULL_HURRY) / FULL_HURRY,
        .is_late = figures[8] & IS_LATE,
    };
}
