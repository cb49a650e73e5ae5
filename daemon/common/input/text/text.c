/*
 * A stream cannot be searched ahead for proof of its encoding. So its first bytes decide whether it
 * is UTF-16 or UTF-32, and in any other file each byte that is not UTF-8 is read as Windows-1252.
 * That also mends a file that mixes the two.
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

#include "lib/base/array.h"
#include "lib/base/utf8.h"

enum {
    BLOCK_SIZE = 1 << 16,
    CHARACTER_LONGEST = 4, /* in bytes, in any encoding */
    GROWTH = 3,            /* no byte of any encoding becomes more bytes of UTF-8 than this */
};

struct text {
    const char *path;
    const struct reporter *reporter;
    int descriptor;
    uint64_t size, bytes_read;
    bool sniffed, ended, after_return;
    iconv_t wide, legacy; /* NULL until the file needs them */

    char raw[BLOCK_SIZE];
    size_t raw_count;
    ARRAY(char) clean;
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

static bool open_converter(struct text *text, iconv_t *converter, const char *encoding,
                           struct error *error)
{
    iconv_t opened = iconv_open("UTF-8", encoding);
    if ((intptr_t)opened == -1)
        return fail_decoding(text, "this system cannot convert its encoding", error);
    *converter = opened;
    return true;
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

/* Appends UTF-8 to `clean`, which has room, with its line ends made '\n' and no byte-order mark. */
static bool keep(struct text *text, const char *in, size_t count, struct error *error)
{
    char *out = text->clean.items + text->clean.count;
    for (const char *end = in + count; in < end; in++) {
        char byte = *in;
        if (byte == '\0')
            return fail_decoding(text, "there is a NUL byte, as in a binary file", error);
        if (byte == '\r' || (byte == '\n' && !text->after_return)) {
            *out++ = '\n';
            text->lines_cleaned++;
        } else if (byte == '\xef' && in[1] == '\xbb' && in[2] == '\xbf') {
            in += 2;
        } else if (byte != '\n') {
            *out++ = byte;
        }
        text->after_return = byte == '\r';
    }
    text->clean.count = (size_t)(out - text->clean.items);
    return true;
}

/* Keeps what iconv can convert, and moves `*in` past it. */
static bool convert(struct text *text, iconv_t converter, char **in, size_t count,
                    struct error *error)
{
    char *start = text->clean.items + text->clean.count, *out = start;
    size_t room = count * GROWTH;
    iconv(converter, in, &count, &out, &room);
    return keep(text, start, (size_t)(out - start), error);
}

static bool convert_legacy_byte(struct text *text, char **in, struct error *error)
{
    if (!text->legacy) {
        if (!open_converter(text, &text->legacy, "CP1252", error))
            return false;
        reporter_warn(text->reporter,
                      "%s:%" PRIu64 ": this is not UTF-8, so it is read as Windows-1252; if "
                      "letters come out wrong, save the file as UTF-8",
                      text->path, text->lines_cleaned + 1);
    }
    const char *byte = *in;
    return convert(text, text->legacy, in, 1, error) &&
           (*in > byte ||
            fail_decoding(text, "the encoding is not UTF-8, UTF-16 or Windows-1252", error));
}

/* Moves `raw` to `clean`, but for the last few bytes if they may be the start of a character. */
static bool decode(struct text *text, struct error *error)
{
    if (!ARRAY_RESERVE(&text->clean, text->raw_count * GROWTH + 1))
        return error_no_memory(error);
    char *in = text->raw, *end = in + text->raw_count;
    for (;;) {
        size_t left = (size_t)(end - in), valid = text->wide ? 0 : utf8_valid_length(in, left);
        if (text->wide ? !convert(text, text->wide, &in, left, error)
                       : !keep(text, in, valid, error))
            return false;
        in += valid;
        if (in == end || (end - in < CHARACTER_LONGEST && !text->ended))
            break;
        if (text->wide)
            return fail_decoding(text, "the UTF-16 is broken or cut short", error);
        if (!convert_legacy_byte(text, &in, error))
            return false;
    }
    text->raw_count = (size_t)(end - in);
    memmove(text->raw, in, text->raw_count);
    return true;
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

    if (!text->sniffed && text->raw_count < CHARACTER_LONGEST && !text->ended)
        return true;
    return (text->sniffed || sniff(text, error)) && decode(text, error);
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
    } else if (!ARRAY_RESERVE(&text->clean, 1)) {
        (void)error_no_memory(error);
    } else {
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
        memmove(text->clean.items, text->clean.items + spent, text->clean.count);
    text->taken -= spent;
    text->bookmark = 0;
}

/* Reads on until the line that starts at `taken` is whole, or too long, and measures it. */
static bool find_line_end(struct text *text, size_t *length, struct error *error)
{
    for (*length = 0;;) {
        char *start = text->clean.items + text->taken;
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
    char *start = text->clean.items + text->taken;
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
    if (text->wide)
        iconv_close(text->wide);
    if (text->legacy)
        iconv_close(text->legacy);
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
