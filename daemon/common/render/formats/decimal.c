#include "daemon/common/render/formats/decimal.h"

#include <float.h>
#include <math.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/*
 * Between these, %g needs no exponent, and the powers of ten that bring out all the digits are
 * exact. Nearly every number lies there, and printf and strtod would take most of a reply's time.
 */
static const double SMALLEST_PLAIN = 1e-4, LARGEST_PLAIN = 1e14;

/* Numbers with DBL_DIG digits start here. No two of them read back as the same. */
static const double LEAST_OF_SAFE_DIGITS = 1e14;

static struct decimal by_trial(double number)
{
    struct decimal decimal;
    int length = 0;
    for (int digits = DBL_DIG; digits <= DBL_DECIMAL_DIG; digits++) {
        length = snprintf(decimal.text, sizeof decimal.text, "%.*g", digits, number);
        if (strtod(decimal.text, NULL) == number)
            break;
    }
    if (!strpbrk(decimal.text, ".e"))
        memcpy(decimal.text + length, ".0", sizeof ".0");
    return decimal;
}

/* Rounds `size` times `scale` to a whole number. Returns whether that reads back as `size`. */
static bool round_scaled(double size, double scale, int64_t *digits)
{
    double product = size * scale, whole = rint(product);
    double rest = (product - whole) + fma(size, scale, -product), carry = rint(rest);
    *digits = (int64_t)whole + (int64_t)carry;
    return fabs(rest - carry) < (size - nextafter(size, 0)) / 2 * scale;
}

static struct decimal spelled(bool is_negative, int64_t digits, int places)
{
    for (; places > 1 && digits % 10 == 0; places--)
        digits /= 10;
    struct decimal decimal;
    char *end = decimal.text + sizeof decimal.text, *start = end;
    *--start = '\0';
    for (; digits > 0 || places >= 0; digits /= 10) {
        *--start = (char)('0' + digits % 10);
        if (--places == 0)
            *--start = '.';
    }
    if (is_negative)
        *--start = '-';
    memmove(decimal.text, start, (size_t)(end - start));
    return decimal;
}

struct decimal decimal_of(double number)
{
    double size = fabs(number);
    if (size < SMALLEST_PLAIN || size >= LARGEST_PLAIN)
        return by_trial(number);
    int64_t digits;
    int places = 1;
    double scale = 10;
    while (size * scale < LEAST_OF_SAFE_DIGITS || !round_scaled(size, scale, &digits)) {
        scale *= 10;
        places++;
    }
    return spelled(number < 0, digits, places);
}
