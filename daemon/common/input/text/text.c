/*
 * Bytes pass through up to three buffers: as read, as narrowed by iconv if the file is UTF-16, and
 * as cleaned. A stream cannot be searched ahead for proof of its encoding, so the choice between
 * UTF-8 and Windows-1252 is made for each character. That also mends a file that mixes the two.
 */
#include "daemon/common/input/text/text.h"

#include <assert.h>
#include <errno.h>
#include <fcntl.h>
#include <iconv.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "daemon/common/input/text/list.h"
#include "lib/base/utf8.h"

enum {
    BLOCK_SIZE = 1 << 16,
    UTF8_LONGEST = 4,
    GROWTH = 3, /* no byte of any encoding becomes more bytes of UTF-8 than this */
};

struct converter {
    bool open;
    iconv_t iconv;
};

struct text {
    const char *path;
    const struct reporter *reporter;
    int descriptor;
    uint64_t size, bytes_read;
    bool sniffed, ended, after_return;
    struct converter wide, legacy;

    char raw[BLOCK_SIZE];
    size_t raw_count;
    char narrowed[BLOCK_SIZE * GROWTH];
    struct list clean;
    uint64_t lines_cleaned;

    size_t taken; /* bytes of `clean` already given out */
    uint64_t lines_taken;
    size_t line_start; /* of the last line given out */
    bool has_bookmark;
    size_t bookmark;
};

static bool fail_system(const struct text *text, struct error *error)
{
    return error_set(error, ERROR_BAD_FILE, "%s: cannot read it: %s", text->path, strerror(errno));
}

static bool fail_decoding(const struct text *text, const char *cause, struct error *error)
{
    return error_set(error, ERROR_BAD_FILE, "%s:%" PRIu64 ": %s; save the file as UTF-8 text",
                     text->path, text->lines_cleaned + 1, cause);
}

static bool open_converter(struct text *text, struct converter *converter, const char *encoding,
                           struct error *error)
{
    converter->iconv = iconv_open("UTF-8", encoding);
    converter->open = (intptr_t)converter->iconv != -1;
    return converter->open || fail_decoding(text, "this system cannot convert its encoding", error);
}

/* Without a mark, UTF-16 shows by the zero half of each ASCII character. */
static const char *guess_wide_encoding(const char *bytes, size_t count)
{
    size_t zeros[2] = {0, 0};
    for (size_t i = 0; i < count; i++)
        zeros[i % 2] += bytes[i] == '\0';
    if (zeros[1] > count / 8 && zeros[1] > 4 * zeros[0])
        return "UTF-16LE";
    if (zeros[0] > count / 8 && zeros[0] > 4 * zeros[1])
        return "UTF-16BE";
    return NULL;
}

static bool sniff(struct text *text, struct error *error)
{
    static const struct {
        const char *bytes;
        size_t length;
        const char *encoding, *refusal;
    } marks[] = {
        {"\xff\xfe\0\0", 4, "UTF-32LE", NULL},
        {"\0\0\xfe\xff", 4, "UTF-32BE", NULL},
        {"\xff\xfe", 2, "UTF-16LE", NULL},
        {"\xfe\xff", 2, "UTF-16BE", NULL},
        {"PK\3\4", 4, NULL, "this is a workbook or a zip archive"},
        {"\xd0\xcf\x11\xe0", 4, NULL, "this is an Excel workbook"},
        {"\x1f\x8b", 2, NULL, "this is compressed with gzip"},
    };
    text->sniffed = true;
    for (size_t i = 0; i < sizeof marks / sizeof *marks; i++)
        if (text->raw_count >= marks[i].length &&
            memcmp(text->raw, marks[i].bytes, marks[i].length) == 0)
            return marks[i].refusal ? fail_decoding(text, marks[i].refusal, error)
                                    : open_converter(text, &text->wide, marks[i].encoding, error);
    const char *encoding = guess_wide_encoding(text->raw, text->raw_count);
    return !encoding || open_converter(text, &text->wide, encoding, error);
}

static bool convert_legacy_byte(struct text *text, char byte, char **out, struct error *error)
{
    if (!text->legacy.open) {
        if (!open_converter(text, &text->legacy, "CP1252", error))
            return false;
        reporter_warn(text->reporter,
                      "%s:%" PRIu64 ": this is not UTF-8, so it is read as Windows-1252; if "
                      "letters come out wrong, save the file as UTF-8",
                      text->path, text->lines_cleaned + 1);
    }
    char *in = &byte;
    size_t in_left = 1, out_left = GROWTH;
    if (iconv(text->legacy.iconv, &in, &in_left, out, &out_left) == (size_t)-1)
        return fail_decoding(text, "the encoding is not UTF-8, UTF-16 or Windows-1252", error);
    return true;
}

/* Appends to `clean`, and leaves in `*count` the bytes of a character that is not whole yet. */
static bool clean_bytes(struct text *text, const char *in, size_t *count, struct error *error)
{
    if (!list_reserve(&text->clean, *count * GROWTH + 1, 1, error))
        return false;
    char *out = (char *)text->clean.items + text->clean.count;
    const char *end = in + *count;
    while (in < end) {
        uint32_t character = (unsigned char)*in;
        size_t length = character < 0x80 ? 1 : utf8_decode(in, (size_t)(end - in), &character);
        if (length == 0 && end - in < UTF8_LONGEST && !text->ended)
            break;
        if (length == 0) {
            length = 1;
            if (!convert_legacy_byte(text, *in, &out, error))
                return false;
        } else if (character == '\0') {
            return fail_decoding(text, "there is a NUL byte, as in a binary file", error);
        } else if (character == '\r' || (character == '\n' && !text->after_return)) {
            *out++ = '\n';
            text->lines_cleaned++;
        } else if (character != '\n' && character != 0xfeff) {
            for (size_t i = 0; i < length; i++)
                *out++ = in[i];
        }
        text->after_return = *in == '\r';
        in += length;
    }
    text->clean.count = (size_t)(out - (char *)text->clean.items);
    *count = (size_t)(end - in);
    return true;
}

static bool clean_wide_bytes(struct text *text, size_t *count, struct error *error)
{
    char *in = text->raw, *out = text->narrowed;
    size_t room = sizeof text->narrowed;
    bool broken = iconv(text->wide.iconv, &in, count, &out, &room) == (size_t)-1 &&
                  (errno != EINVAL || text->ended);
    size_t narrowed = (size_t)(out - text->narrowed);
    return clean_bytes(text, text->narrowed, &narrowed, error) &&
           (!broken || fail_decoding(text, "the UTF-16 is broken or cut short", error));
}

static bool read_block(struct text *text, struct error *error)
{
    ssize_t count;
    do
        count = read(text->descriptor, text->raw + text->raw_count, BLOCK_SIZE - text->raw_count);
    while (count < 0 && errno == EINTR);
    if (count < 0)
        return fail_system(text, error);
    text->ended = count == 0;
    text->raw_count += (size_t)count;
    text->bytes_read += (size_t)count;
    reporter_progress(text->reporter, text->bytes_read, text->size);

    if (!text->sniffed && text->raw_count < UTF8_LONGEST && !text->ended)
        return true;
    if (!text->sniffed && !sniff(text, error))
        return false;
    size_t left = text->raw_count;
    if (text->wide.open ? !clean_wide_bytes(text, &left, error)
                        : !clean_bytes(text, text->raw, &left, error))
        return false;
    memmove(text->raw, text->raw + text->raw_count - left, left);
    text->raw_count = left;
    return true;
}

struct text *text_open(const char *path, const struct reporter *reporter, struct error *error)
{
    struct text *text = calloc(1, sizeof *text);
    if (!text) {
        (void)error_no_memory(error);
        return NULL;
    }
    text->path = path;
    text->reporter = reporter;
    text->descriptor = strcmp(path, "-") == 0 ? fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0)
                                              : open(path, O_RDONLY | O_CLOEXEC | O_NOCTTY);
    struct stat status;
    if (text->descriptor < 0 || fstat(text->descriptor, &status) != 0) {
        fail_system(text, error);
    } else if (list_reserve(&text->clean, 1, 1, error)) {
        text->size = S_ISREG(status.st_mode) ? (uint64_t)status.st_size : 0;
        return text;
    }
    text_close(text);
    return NULL;
}

static void forget_taken(struct text *text)
{
    size_t spent = text->has_bookmark ? text->bookmark : text->taken;
    text->clean.count -= spent;
    if (spent > 0)
        memmove(text->clean.items, (char *)text->clean.items + spent, text->clean.count);
    text->taken -= spent;
    text->bookmark = 0;
}

/* Reads on until the line that starts at `taken` is whole, or too long, and measures it. */
static bool find_line_end(struct text *text, size_t *length, struct error *error)
{
    for (*length = 0;;) {
        char *start = (char *)text->clean.items + text->taken;
        size_t held = text->clean.count - text->taken;
        const char *end = memchr(start + *length, '\n', held - *length);
        *length = end ? (size_t)(end - start) : held;
        if (end || text->ended || held > TEXT_LINE_MAX)
            return true;
        forget_taken(text);
        if (!read_block(text, error))
            return false;
    }
}

enum read_status text_next_line(struct text *text, struct text_line *line, struct error *error)
{
    size_t length;
    if (!find_line_end(text, &length, error))
        return READ_FAILED;
    size_t held = text->clean.count - text->taken;
    if (held == 0)
        return READ_END;
    if (length > TEXT_LINE_MAX) {
        error_format(error, ERROR_TOO_LARGE,
                     "%s:%" PRIu64 ": the line is longer than the limit of 1 MiB", text->path,
                     text->lines_taken + 1);
        return READ_FAILED;
    }
    char *start = (char *)text->clean.items + text->taken;
    start[length] = '\0';
    text->line_start = text->taken;
    text->taken += length + (length < held);
    *line = (struct text_line){start, length, ++text->lines_taken};
    return READ_ITEM;
}

/* Lines were given out with a NUL for their end, and the text has no other. */
static void go_back(struct text *text, size_t start)
{
    char *bytes = text->clean.items;
    for (size_t at = start; at < text->taken; at++) {
        at += strlen(bytes + at);
        if (at < text->taken)
            bytes[at] = '\n';
        text->lines_taken--;
    }
    text->taken = start;
}

void text_repeat_line(struct text *text)
{
    go_back(text, text->line_start);
}

void text_bookmark(struct text *text)
{
    text->has_bookmark = true;
    text->bookmark = text->taken;
}

size_t text_bytes_past_bookmark(const struct text *text)
{
    assert(text->has_bookmark);
    return text->taken - text->bookmark;
}

void text_return_to_bookmark(struct text *text)
{
    assert(text->has_bookmark);
    go_back(text, text->bookmark);
    text_drop_bookmark(text);
}

void text_drop_bookmark(struct text *text)
{
    text->has_bookmark = false;
}

void text_close(struct text *text)
{
    if (!text)
        return;
    if (text->wide.open)
        iconv_close(text->wide.iconv);
    if (text->legacy.open)
        iconv_close(text->legacy.iconv);
    if (text->descriptor >= 0)
        close(text->descriptor);
    explicit_bzero(text->raw, sizeof text->raw); /* it may have held keys */
    free(text->clean.items);
    free(text);
}

static bool read_to_end(struct text *text, size_t limit, struct error *error)
{
    while (text->size <= limit && text->bytes_read <= limit) {
        if (text->ended)
            return true;
        if (!read_block(text, error))
            return false;
    }
    return error_set(error, ERROR_TOO_LARGE, "%s: the file is larger than the limit of %zu MiB",
                     text->path, limit >> 20);
}

char *text_read_file(const char *path, size_t limit, const struct reporter *reporter,
                     struct error *error)
{
    struct text *text = text_open(path, reporter, error);
    char *whole = NULL;
    if (text && read_to_end(text, limit, error)) {
        whole = text->clean.items;
        whole[text->clean.count] = '\0';
        text->clean.items = NULL;
    }
    text_close(text);
    return whole;
}
