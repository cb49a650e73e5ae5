#include "daemon/common/values/number.h"

#include <ctype.h>
#include <locale.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "daemon/common/values/words.h"

#define DIGITS "0123456789"

/* The largest double, written out, has 309 digits. */
enum { NUMBER_TEXT_SIZE = 400 };

int number_scan_sign(const char **cursor)
{
    static const char minus[] = "\u2212", dash[] = "\u2013";
    if (**cursor == '-' || **cursor == '+')
        return *(*cursor)++ == '-' ? -1 : 1;
    if (strncmp(*cursor, minus, strlen(minus)) != 0 && strncmp(*cursor, dash, strlen(dash)) != 0)
        return 0;
    *cursor += strlen(minus);
    return -1;
}

static size_t exponent_length(const char *text)
{
    if (*text != 'e' && *text != 'E')
        return 0;
    size_t start = text[1] == '-' || text[1] == '+' ? 2 : 1;
    size_t digits = strspn(text + start, DIGITS);
    return digits > 0 ? start + digits : 0;
}

bool number_scan(const char **cursor, double *number)
{
    const char *text = *cursor;
    size_t whole = strspn(text, DIGITS);
    bool marked = text[whole] == '.' || (text[whole] == ',' && whole > 0);
    size_t fraction = marked ? strspn(text + whole + 1, DIGITS) : 0;
    marked = marked && (fraction > 0 || text[whole] == '.');
    size_t length = whole + marked + fraction;
    length += exponent_length(text + length);

    char plain[NUMBER_TEXT_SIZE];
    if (whole + fraction == 0 || length >= sizeof plain)
        return false;
    memcpy(plain, text, length);
    plain[length] = '\0';
    if (marked)
        plain[whole] = '.';

    locale_t c_locale = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    if (!c_locale)
        return false;
    *number = strtod_l(plain, NULL, c_locale);
    freelocale(c_locale);
    *cursor += length;
    return isfinite(*number);
}

static bool read_signed(const char *text, double *number)
{
    text = words_skip_spaces(text);
    int sign = number_scan_sign(&text);
    if (!number_scan(&text, number) || *words_skip_spaces(text))
        return false;
    if (sign < 0)
        *number = 0 - *number; /* never a negative zero */
    return true;
}

static bool refuse(const char *text, struct error *error)
{
    return error_set(error, ERROR_BAD_REQUEST, "%s is not a finite number", words_quote(text).text);
}

bool number_parse(const char *text, double *number, struct error *error)
{
    if (!read_signed(text, number))
        return refuse(text, error);
    if (strchr(text, ','))
        return error_set(error, ERROR_BAD_REQUEST,
                         "%s has a comma; write a decimal point, and nothing between thousands",
                         words_quote(text).text);
    return true;
}

bool number_parse_within(const char *text, double least, double most, double *number,
                         struct error *error)
{
    if (!number_parse(text, number, error))
        return false;
    if (*number < least || *number > most)
        return error_set(error, ERROR_BAD_REQUEST, "%s is not from %.10g to %.10g",
                         words_quote(text).text, least, most);
    return true;
}

/* Reads a number that has `decimal` before its fraction, and the other mark only at thousands. */
static bool read_grouped(const char *text, char decimal, double *number)
{
    const char other = decimal == '.' ? ',' : '.';
    char plain[NUMBER_TEXT_SIZE];
    size_t length = 0, run = 0;
    bool whole = true;
    while (*text) {
        const char *next = *text == other || *text == '\'' ? text + 1 : words_skip_spaces(text);
        bool may_lead = run >= 1 && run <= 3 && (length > run + 1 || plain[length - run] != '0');
        if (next > text && whole && may_lead && strspn(next, DIGITS) == 3) {
            text = next;
            run = 0;
            continue;
        }
        if (*text == other || length + 1 == sizeof plain)
            return false;
        whole = whole && *text != decimal;
        run = isdigit((unsigned char)*text) ? run + 1 : 0;
        plain[length++] = *text++;
    }
    plain[length] = '\0';
    return read_signed(plain, number);
}

bool number_parse_cell(const char *text, enum decimal_mark *mark, double *number,
                       struct error *error)
{
    double by_point = 0, by_comma = 0;
    bool point = read_grouped(text, '.', &by_point);
    bool comma = read_grouped(text, ',', &by_comma);
    if (!point && !comma)
        return refuse(text, error);
    if (point && comma && by_point == by_comma) {
        *number = by_point;
        return true;
    }

    if (point && comma) {
        /* Such as 1,234 or 1.234: a decimal mark, unless the file gives cause to doubt. */
        comma = strchr(text, ',') != NULL;
        if (comma ? *mark == DECIMAL_UNKNOWN || *mark == DECIMAL_POINT : *mark == DECIMAL_COMMA)
            return error_set(error, ERROR_BAD_REQUEST,
                             "%s could be %.10g or %.10g; save numbers with a decimal point, and "
                             "nothing between thousands",
                             words_quote(text).text, by_point, by_comma);
    }
    if (*mark == (comma ? DECIMAL_POINT : DECIMAL_COMMA))
        return error_set(error, ERROR_BAD_REQUEST,
                         "%s has a decimal %s, unlike the numbers before it; use one or the other",
                         words_quote(text).text, comma ? "comma" : "point");
    *mark = comma ? DECIMAL_COMMA : DECIMAL_POINT;
    *number = comma ? by_comma : by_point;
    return true;
}
