#include "daemon/helpers/forecast/conventions/units.h"

#include <string.h>

#include "daemon/common/values/sea.h"
#include "daemon/common/values/words.h"

enum { UNIT_TEXT_SIZE = 64 };

struct unit_spellings {
    const char *words;
    double size;
};

static double look_up(const struct unit_spellings *table, const char *word)
{
    while (table->words && !words_include(table->words, word))
        table++;
    return table->size;
}

double units_metres(const char *text)
{
    static const struct unit_spellings LENGTHS[] = {
        {"m meter meters metre metres", 1},
        {"cm centimeter centimeters centimetre centimetres", 0.01},
        {"mm millimeter millimeters millimetre millimetres", 0.001},
        {"km kilometer kilometers kilometre kilometres", 1000},
        {"ft foot feet", 0.3048},
        {0},
    };
    return look_up(LENGTHS, text);
}

double units_seconds(const char *text)
{
    static const struct unit_spellings DURATIONS[] = {
        {"s sec secs second seconds", 1},
        {"min mins minute minutes", 60},
        {"h hr hrs hour hours", 3600},
        {"d day days", 86400},
        {"ms msec msecs millisec millisecs millisecond milliseconds", 1e-3},
        {"us microsecond microseconds", 1e-6},
        {"ns nanosecond nanoseconds", 1e-9},
        {0},
    };
    return look_up(DURATIONS, text);
}

static bool cut_ending(char *text, const char *ending)
{
    size_t length = strlen(text), cut = strlen(ending);
    if (length < cut || strcmp(text + length - cut, ending) != 0)
        return false;
    text[length - cut] = '\0';
    return true;
}

double units_metres_per_second(const char *text)
{
    char bare[UNIT_TEXT_SIZE] = "";
    for (size_t length = 0; *text && length < sizeof bare - 1; text++)
        if (!strchr(" .*^_(){}", *text))
            bare[length++] = *text;
    if (words_include("knot knots kn kt kts", bare))
        return SEA_KNOT;

    /* Without its spaces, "m s-1" is "ms-1", so try each place where the length might end. */
    bool is_inverted = cut_ending(bare, "-1") || cut_ending(bare, "⁻¹");
    for (size_t split = 1; split < strlen(bare); split++) {
        char length[UNIT_TEXT_SIZE] = "";
        memcpy(length, bare, split);
        const char *rest = bare + split;
        size_t divider = *rest == '/' ? 1 : strncasecmp(rest, "per", 3) == 0 ? 3 : 0;
        double metres = units_metres(length), seconds = units_seconds(rest + divider);
        if (metres > 0 && seconds >= 1 && is_inverted == (divider == 0))
            return metres / seconds;
    }
    return 0;
}
