#include "daemon/common/values/lookalike.h"

#include <stdio.h>
#include <string.h>
#include <uchar.h>
#include <utf8proc.h>

#include "lib/base/utf8.h"

/* Characters that print as another does. utf8proc has no data on these. */
static const char32_t TWINS[] = U"АВЕКМНОРСТХІЈЅаеорсухіјѕ"
                                U"ΑΒΕΖΗΙΚΜΝΟΡΤΥΧο"
                                U"\u00b5\u2212\u2018\u2019\u02bc";
static const char32_t ORIGINALS[] = U"ABEKMHOPCTXIJSaeopcyxijs"
                                    U"ABEZHIKMNOPTYXo"
                                    U"\u03bc-'''";
_Static_assert(sizeof TWINS == sizeof ORIGINALS, "an original for every twin");

enum {
    ASCII_END = 0x80,
    PARTS_MAX = 4, /* Unicode splits no character into more, by the rules used here */
};

static char32_t original_of(utf8proc_int32_t character)
{
    if (utf8proc_category(character) == UTF8PROC_CATEGORY_ZS)
        return ' ';
    if (utf8proc_category(character) == UTF8PROC_CATEGORY_PD)
        return '-';
    for (size_t i = 0; TWINS[i] != 0; i++)
        if (TWINS[i] == (char32_t)character)
            return ORIGINALS[i];
    return (char32_t)character;
}

/* Scatters the bits, as the last step of SplitMix64 does. */
static uint64_t scatter(uint64_t bits)
{
    bits = (bits ^ bits >> 30) * UINT64_C(0xbf58476d1ce4e5b9);
    bits = (bits ^ bits >> 27) * UINT64_C(0x94d049bb133111eb);
    return bits ^ bits >> 31;
}

/* Adds the character as a bare letter and its marks, or as nothing if it is invisible. */
static uint64_t add_character(uint64_t hash, utf8proc_int32_t character)
{
    utf8proc_option_t options = UTF8PROC_DECOMPOSE | UTF8PROC_IGNORE;
    /* A full-width "2" passes for a plain one, and a raised one does not. */
    if (utf8proc_get_property(character)->decomp_type == UTF8PROC_DECOMP_TYPE_WIDE)
        options |= UTF8PROC_COMPAT;
    utf8proc_int32_t parts[PARTS_MAX];
    utf8proc_ssize_t count = utf8proc_decompose_char(character, parts, PARTS_MAX, options, NULL);
    for (utf8proc_ssize_t i = 0; i < count && i < PARTS_MAX; i++) {
        /* Marks are summed, since the order of those on one letter hardly shows. */
        bool is_mark = utf8proc_get_property(parts[i])->combining_class != 0;
        hash = is_mark ? hash + scatter((uint64_t)parts[i]) : scatter(hash + original_of(parts[i]));
    }
    return hash;
}

/* Steps past the next character. A byte that is not UTF-8 stands for itself. */
static char32_t take_character(const char **text)
{
    uint32_t character = 0;
    size_t length = utf8_decode(*text, strnlen(*text, sizeof character), &character);
    if (length == 0)
        return (unsigned char)*(*text)++;
    *text += length;
    return character;
}

uint64_t lookalike_hash(const char *id)
{
    uint64_t hash = 0;
    while (*id)
        hash = add_character(hash, (utf8proc_int32_t)take_character(&id));
    return hash;
}

bool lookalike_is_plain(const char *id)
{
    while (*id && (unsigned char)*id < ASCII_END)
        id++;
    return *id == '\0';
}

bool lookalike_matches(const char *a, const char *b)
{
    return !(lookalike_is_plain(a) && lookalike_is_plain(b)) && strcmp(a, b) != 0 &&
           lookalike_hash(a) == lookalike_hash(b);
}

struct lookalike_spelling lookalike_spell(const char *id)
{
    struct lookalike_spelling spelling = {""};
    for (size_t used = 0; *id && used < sizeof spelling.text - sizeof "<U+10FFFF>";) {
        char32_t character = take_character(&id);
        if (character >= ' ' && character <= '~')
            spelling.text[used++] = (char)character;
        else
            used += (size_t)snprintf(spelling.text + used, sizeof "<U+10FFFF>", "<U+%04X>",
                                     (unsigned)character % 0x110000);
    }
    return spelling;
}

bool lookalike_refuse(const char *typed, const char *known, struct error *error)
{
    return error_set(error, ERROR_UNKNOWN_VEHICLE,
                     "no vehicle is called %s; %s looks the same, but is written %s and not %s",
                     words_quote(typed).text, words_quote(known).text, lookalike_spell(known).text,
                     lookalike_spell(typed).text);
}
