#include "daemon/common/values/words.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>
#include <utf8proc.h>

#include "lib/base/utf8.h"

enum { ZERO_WIDTH_SPACE = 0x200b, BYTE_ORDER_MARK = 0xfeff };

bool words_check_id(const char *id, size_t length, struct error *error)
{
    if (length == 0)
        return error_set(error, ERROR_BAD_REQUEST, "an id cannot be empty");
    if (length > WORDS_ID_MAX)
        return error_set(error, ERROR_BAD_REQUEST, "an id has at most %d bytes, and this has %zu",
                         WORDS_ID_MAX, length);
    if (!utf8_is_valid(id, length))
        return error_set(error, ERROR_BAD_REQUEST, "an id must be UTF-8 text");
    if (!utf8_is_printable(id, length))
        return error_set(error, ERROR_BAD_REQUEST,
                         "an id cannot hold a control character, such as a tab or a line break");
    return true;
}

bool words_include(const char *list, const char *word)
{
    size_t wanted = strlen(word);
    while (*list) {
        size_t length = strcspn(list, " ");
        if (length == wanted && strncasecmp(list, word, length) == 0)
            return true;
        list += length + (list[length] == ' ');
    }
    return false;
}

/* The length in bytes of the space that starts `text`, or 0. */
static size_t space_length(const char *text)
{
    if ((unsigned char)*text < 0x80)
        return *text == ' ' || *text == '\t';
    uint32_t character = 0;
    size_t length = utf8_decode(text, strnlen(text, sizeof character), &character);
    bool is_space = character == ZERO_WIDTH_SPACE || character == BYTE_ORDER_MARK ||
                    utf8proc_category((utf8proc_int32_t)character) == UTF8PROC_CATEGORY_ZS;
    return is_space ? length : 0;
}

const char *words_skip_spaces(const char *text)
{
    for (size_t length; (length = space_length(text)) > 0;)
        text += length;
    return text;
}

static size_t blank_length(const char *text)
{
    return *text == '\n' ? 1 : space_length(text);
}

char *words_trim(char *text)
{
    for (size_t length; (length = blank_length(text)) > 0;)
        text += length;
    char *end = text;
    for (char *at = text; *at;) {
        size_t length = blank_length(at);
        if (length > 0)
            at += length;
        else
            end = ++at;
    }
    *end = '\0';
    return text;
}

static size_t least(size_t a, size_t b)
{
    return a < b ? a : b;
}

static bool same_letter(char a, char b)
{
    return tolower((unsigned char)a) == tolower((unsigned char)b);
}

/* Insertions, deletions, substitutions and swaps of neighbours, over the first 64 bytes. */
static size_t edit_distance(const char *a, const char *b)
{
    size_t rows = strnlen(a, WORDS_ID_MAX), columns = strnlen(b, WORDS_ID_MAX);
    size_t cost[WORDS_ID_SIZE][WORDS_ID_SIZE];
    for (size_t i = 0; i <= rows; i++) {
        for (size_t j = 0; j <= columns; j++) {
            if (i == 0 || j == 0) {
                cost[i][j] = i + j;
                continue;
            }
            size_t best = least(least(cost[i - 1][j], cost[i][j - 1]) + 1,
                                cost[i - 1][j - 1] + !same_letter(a[i - 1], b[j - 1]));
            if (i > 1 && j > 1 && same_letter(a[i - 1], b[j - 2]) &&
                same_letter(a[i - 2], b[j - 1]))
                best = least(best, cost[i - 2][j - 2] + 1);
            cost[i][j] = best;
        }
    }
    return cost[rows][columns];
}

/* As with "part" for "partition", or "latitude" for "lat". */
static bool one_starts_the_other(const char *a, const char *b)
{
    size_t length = least(strlen(a), strlen(b));
    return length >= 3 && strncasecmp(a, b, length) == 0;
}

void words_suggest(struct suggestion *suggestion, const char *candidate)
{
    size_t distance = edit_distance(suggestion->typed, candidate);
    if (one_starts_the_other(suggestion->typed, candidate))
        distance = least(distance, 2);
    if (!suggestion->nearest || distance < suggestion->distance) {
        suggestion->nearest = candidate;
        suggestion->distance = distance;
    }
}

const char *words_suggested(const struct suggestion *suggestion)
{
    if (!suggestion->nearest)
        return NULL;
    /* Two edits turn "wind" into "id", so a slip must leave about two thirds of the word. */
    bool is_slip = suggestion->distance <= least(3, (strlen(suggestion->typed) + 1) / 3);
    bool near = is_slip || one_starts_the_other(suggestion->typed, suggestion->nearest);
    return near ? suggestion->nearest : NULL;
}

struct quoted words_quote(const char *word)
{
    struct quoted quoted = {"\""};
    size_t used = 1;
    size_t left = strnlen(word, sizeof quoted.text);
    while (left > 0 && used < sizeof quoted.text - sizeof "\\xff...\"") {
        uint32_t character = 0;
        size_t length = utf8_decode(word, left, &character);
        if (length == 0 || utf8_is_control(character)) {
            length = 1;
            used += (size_t)snprintf(quoted.text + used, sizeof "\\xff", "\\x%02x",
                                     (unsigned char)*word);
        } else {
            memcpy(quoted.text + used, word, length);
            used += length;
        }
        word += length;
        left -= length;
    }
    snprintf(quoted.text + used, sizeof quoted.text - used, "%s\"", left > 0 ? "..." : "");
    return quoted;
}

/* Some skip white space before they look. */
bool words_start_a_formula(const char *text)
{
    char first = text[strspn(text, " \t\r\n")];
    return first != '\0' && strchr("=+-@", first);
}
