#include "daemon/common/input/text/zone.h"

#include <stdlib.h>
#include <string.h>

#include "daemon/common/values/number.h"
#include "daemon/common/values/words.h"

bool zone_find(const char *name, int *offset)
{
    static const struct {
        const char *names;
        int hours;
    } zones[] = {
        {"z utc gmt ut zulu wet", 0},
        {"cet mez", 1},
        {"cest mesz eet", 2},
        {"eest", 3},
        {"awst hkt sgt", 8},
        {"jst kst", 9},
        {"aest", 10},
        {"aedt", 11},
        {"nzst", 12},
        {"nzdt", 13},
        {"edt", -4},
        {"est", -5},
        {"mdt", -6},
        {"mst pdt", -7},
        {"pst akdt", -8},
        {"akst", -9},
        {"hst", -10},
    };
    for (size_t i = 0; i < sizeof zones / sizeof *zones; i++) {
        if (words_include(zones[i].names, name)) {
            *offset = zones[i].hours * 3600;
            return true;
        }
    }
    return false;
}

bool zone_scan_offset(const char **cursor, int *offset)
{
    const char *text = *cursor;
    int sign = number_scan_sign(&text);
    size_t digits = strspn(text, "0123456789");
    if (sign == 0 || digits == 0 || digits > 4)
        return false;
    long hours = strtol(text, NULL, 10), minutes = 0;
    text += digits;
    if (digits > 2) {
        minutes = hours % 100;
        hours /= 100;
    } else if (*text == ':' && strspn(text + 1, "0123456789") == 2) {
        minutes = strtol(text + 1, NULL, 10);
        text += 3;
    }
    if (hours > 14 || minutes > 59)
        return false;
    *offset = sign * (int)(hours * 3600 + minutes * 60);
    *cursor = text;
    return true;
}
