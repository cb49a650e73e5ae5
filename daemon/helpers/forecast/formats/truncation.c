/*
 * A classic header is big-endian, with every name and value padded to four bytes:
 *
 *     "CDF" version  records  [name length]...  [attribute]...
 *     [name [dimension]... [attribute]... type size offset]...
 *
 * Each list starts with a tag and a count. Counts have eight bytes in version 5, and offsets in
 * versions 2 and 5. Sizes are held as doubles, which cannot overflow.
 */
#include "daemon/helpers/forecast/formats/truncation.h"

#include <errno.h>
#include <math.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include "daemon/helpers/forecast/run/caller.h"
#include "daemon/helpers/forecast/run/pool.h"

enum {
    NAME_LENGTH_MAX = 256,
    RANK_MAX = 1024,
    LIST_LENGTH_MAX = 1 << 16, /* far more dimensions, attributes or variables than any model has */
};

struct header_cursor {
    int file;
    double offset, file_size;
    size_t count_width, offset_width;
    bool is_cut, is_damaged; /* after either, every number reads as 0 */
    size_t dimension_count;
    double *dimensions; /* 0 for that of the records */
};

struct data_extent {
    double fixed_end, first_record_end, record_size;
    double last_size; /* of a variable in a record, without its padding */
    size_t record_variables;
};

static double take_number(struct header_cursor *cursor, size_t width)
{
    unsigned char bytes[8];
    cursor->is_cut |= !cursor->is_damaged && cursor->offset + (double)width > cursor->file_size;
    if (cursor->is_cut || cursor->is_damaged)
        return 0;
    cursor->is_cut = pread(cursor->file, bytes, width, (off_t)cursor->offset) != (ssize_t)width;
    cursor->offset += (double)width;
    caller_pulse();
    double number = 0;
    for (size_t i = 0; i < width && !cursor->is_cut; i++)
        number = 256 * number + bytes[i];
    return number;
}

static size_t take_count(struct header_cursor *cursor, size_t most)
{
    double count = take_number(cursor, cursor->count_width);
    cursor->is_damaged |= count > (double)most;
    return cursor->is_damaged ? 0 : (size_t)count;
}

static size_t take_list_length(struct header_cursor *cursor)
{
    take_number(cursor, 4);
    return take_count(cursor, LIST_LENGTH_MAX);
}

static double take_type_size(struct header_cursor *cursor)
{
    static const unsigned char SIZES[] = {0, 1, 1, 2, 4, 4, 8, 1, 2, 4, 8, 8};
    double type = take_number(cursor, 4);
    bool is_known = type > 0 && type < sizeof SIZES;
    cursor->is_damaged |= !is_known && !cursor->is_cut;
    return is_known ? SIZES[(size_t)type] : 0;
}

static double padded(double size)
{
    return 4 * ceil(size / 4);
}

static void skip_name(struct header_cursor *cursor)
{
    double length = (double)take_count(cursor, NAME_LENGTH_MAX);
    cursor->offset += padded(length);
}

static void skip_attributes(struct header_cursor *cursor)
{
    for (size_t left = take_list_length(cursor); left > 0; left--) {
        skip_name(cursor);
        double size = take_type_size(cursor);
        size *= take_number(cursor, cursor->count_width);
        cursor->offset += padded(size);
    }
}

static void take_variable(struct header_cursor *cursor, struct data_extent *extent)
{
    double size = 1;
    bool is_in_records = false;
    skip_name(cursor);
    for (size_t left = take_count(cursor, RANK_MAX); left > 0; left--) {
        size_t dimension = take_count(cursor, LIST_LENGTH_MAX);
        cursor->is_damaged |= dimension >= cursor->dimension_count && !cursor->is_cut;
        double length = dimension < cursor->dimension_count ? cursor->dimensions[dimension] : 1;
        is_in_records |= length == 0;
        size *= fmax(length, 1);
    }
    skip_attributes(cursor);
    size *= take_type_size(cursor);
    take_number(cursor, cursor->count_width);
    double end = take_number(cursor, cursor->offset_width) + size;
    if (!is_in_records) {
        extent->fixed_end = fmax(extent->fixed_end, end);
        return;
    }
    extent->first_record_end = fmax(extent->first_record_end, end);
    extent->record_size += padded(size);
    extent->last_size = size;
    extent->record_variables++;
}

static double measure_classic(struct header_cursor *cursor, int version)
{
    cursor->offset = 4;
    cursor->count_width = version == 5 ? 8 : 4;
    cursor->offset_width = version == 1 ? 4 : 8;
    double records = take_number(cursor, cursor->count_width);
    cursor->dimension_count = take_list_length(cursor);
    cursor->dimensions = pool_take(cursor->dimension_count, sizeof(double));
    for (size_t i = 0; i < cursor->dimension_count; i++) {
        skip_name(cursor);
        cursor->dimensions[i] = take_number(cursor, cursor->count_width);
        cursor->is_damaged |= cursor->dimensions[i] > 0x1p53;
    }
    skip_attributes(cursor);

    struct data_extent extent = {0};
    for (size_t left = take_list_length(cursor); left > 0; left--)
        take_variable(cursor, &extent);
    double stride = extent.record_variables == 1 ? extent.last_size : extent.record_size;
    return fmax(extent.fixed_end,
                records > 0 ? extent.first_record_end + (records - 1) * stride : 0);
}

/* HDF5's superblock holds the file's size, little-endian, after two other addresses. */
static double measure_hdf5(const unsigned char *head)
{
    int version = head[8];
    size_t width = head[version < 2 ? 13 : 9];
    size_t start = (version == 0 ? 24U : version == 1 ? 28U : 12U) + 2 * width;
    double size = 0;
    for (size_t i = width; i > 0 && width <= 8; i--)
        size = 256 * size + head[start + i - 1];
    return size;
}

bool truncation_check(int file, struct error *error)
{
    unsigned char head[64] = {0};
    struct stat status;
    if (fstat(file, &status) != 0 || pread(file, head, sizeof head, 0) < 0)
        return error_set(error, ERROR_BAD_FILE, "%s", strerror(errno));
    if (flock(file, LOCK_SH | LOCK_NB) != 0 && errno == EWOULDBLOCK)
        return error_set(error, ERROR_BAD_FILE, "the file is still being written");

    struct header_cursor cursor = {.file = file, .file_size = (double)status.st_size};
    double size = 0;
    if (memcmp(head, "CDF", 3) == 0) {
        size = measure_classic(&cursor, head[3]);
    } else if (memcmp(head + 1, "HDF", 3) == 0) {
        size = measure_hdf5(head);
        cursor.is_cut = cursor.file_size < sizeof head;
    }
    if (cursor.is_damaged)
        return error_set(error, ERROR_BAD_FILE, "the file's header is damaged, near byte %.0f",
                         cursor.offset);
    if (cursor.is_cut)
        return error_set(error, ERROR_BAD_FILE, "the file is cut short, within its header");
    if (size > cursor.file_size)
        return error_set(error, ERROR_BAD_FILE,
                         "the file is cut short: it has %.0f of its %.15g bytes", cursor.file_size,
                         size);
    return true;
}
