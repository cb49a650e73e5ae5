#include "daemon/common/input/csv/no_value.h"

#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "daemon/common/values/number.h"
#include "daemon/common/values/words.h"

bool no_value_is_word(const char *cell)
{
    if (isdigit((unsigned char)*cell))
        return false;
    char first[16];
    snprintf(first, sizeof first, "%.*s", (int)strcspn(cell, " _-"), cell);
    return !cell[strspn(cell, "-?*")] ||
           words_include("nan -nan nat na n/a n.a. #n/a null nil none \\N \u2013 \u2014", cell) ||
           words_include("no not nofix nodata invalid unknown unavailable missing", first);
}

bool no_value_is_number(const char *cell)
{
    double value;
    if (!number_parse_cell(cell, &(enum decimal_mark){0}, &value, &(struct error){0}))
        return false;
    double whole = trunc(fabs(value));
    return whole == 999 || whole == 9999 || whole == 99999 || whole > 1e30;
}
