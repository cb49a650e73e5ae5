#include "daemon/common/values/lookalike.h"

#include <stdio.h>
#include <string.h>
#include <uchar.h>

#include "lib/base/utf8.h"

/* A few kilobytes of Unicode's tables serve here, where a library would load hundreds. */

/* The Latin, Greek, Cyrillic and Japanese letters that are another letter with a mark. */
static const struct accent {
    char32_t mark;
    const char32_t *accented, *bare;
} ACCENTS[] = {
    {0x0300, U"ÀÈÌÒÙàèìòùǛǜǸǹЀЍѐѝḔḕṐṑẀẁẦầẰằỀềỒồỜờỪừ", U"AEIOUaeiouÜüNnЕИеиĒēŌōWwÂâĂăÊêÔôƠơƯư"},
    {0x0300, U"Ỳỳ", U"Yy"},
    {0x0301, U"ÁÉÍÓÚÝáéíóúýĆćĹĺŃńŔŕŚśŹźǗǘǴǵǺǻǼǽǾǿΆΈ", U"AEIOUYaeiouyCcLlNnRrSsZzÜüGgÅåÆæØøΑΕ"},
    {0x0301, U"ΉΊΌΎΏΐάέήίΰόύώϓЃЌѓќḈḉḖḗḮḯḰḱḾḿṌṍṒṓṔṕṸ", U"ΗΙΟΥΩϊαεηιϋουωϒГКгкÇçĒēÏïKkMmÕõŌōPpŨ"},
    {0x0301, U"ṹẂẃẤấẮắẾếỐốỚớỨứ", U"ũWwÂâĂăÊêÔôƠơƯư"},
    {0x0302, U"ÂÊÎÔÛâêîôûĈĉĜĝĤĥĴĵŜŝŴŵŶŷẐẑẬậỆệỘộ", U"AEIOUaeiouCcGgHhJjSsWwYyZzẠạẸẹỌọ"},
    {0x0303, U"ÃÑÕãñõĨĩŨũṼṽẪẫẴẵẼẽỄễỖỗỠỡỮữỸỹ", U"ANOanoIiUuVvÂâĂăEeÊêÔôƠơƯưYy"},
    {0x0304, U"ĀāĒēĪīŌōŪūǕǖǞǟǠǡǢǣǬǭȪȫȬȭȰȱȲȳӢӣӮӯḠḡḸḹ", U"AaEeIiOoUuÜüÄäȦȧÆæǪǫÖöÕõȮȯYyИиУуGgḶḷ"},
    {0x0304, U"Ṝṝ", U"Ṛṛ"},
    {0x0306, U"ĂăĔĕĞğĬĭŎŏŬŭЎЙйўӁӂӐӑӖӗḜḝẶặ", U"AaEeGgIiOoUuУИиуЖжАаЕеȨȩẠạ"},
    {0x0307, U"ĊċĖėĠġİŻżȦȧȮȯḂḃḊḋḞḟḢḣṀṁṄṅṖṗṘṙṠṡṤṥṦṧṨ", U"CcEeGgIZzAaOoBbDdFfHhMmNnPpRrSsŚśŠšṢ"},
    {0x0307, U"ṩṪṫẆẇẊẋẎẏẛ", U"ṣTtWwXxYyſ"},
    {0x0308, U"ÄËÏÖÜäëïöüÿŸΪΫϊϋϔЁЇёїӒӓӚӛӜӝӞӟӤӥӦӧӪӫӬ", U"AEIOUaeiouyYΙΥιυϒЕІеіАаӘәЖжЗзИиОоӨөЭ"},
    {0x0308, U"ӭӰӱӴӵӸӹḦḧṎṏṺṻẄẅẌẍẗ", U"эУуЧчЫыHhÕõŪūWwXxt"},
    {0x0309, U"ẢảẨẩẲẳẺẻỂểỈỉỎỏỔổỞởỦủỬửỶỷ", U"AaÂâĂăEeÊêIiOoÔôƠơUuƯưYy"},
    {0x030a, U"ÅåŮůẘẙ", U"AaUuwy"},
    {0x030b, U"ŐőŰűӲӳ", U"OoUuУу"},
    {0x030c, U"ČčĎďĚěĽľŇňŘřŠšŤťŽžǍǎǏǐǑǒǓǔǙǚǦǧǨǩǮǯǰȞ", U"CcDdEeLlNnRrSsTtZzAaIiOoUuÜüGgKkƷʒjH"},
    {0x030c, U"ȟ", U"h"},
    {0x030f, U"ȀȁȄȅȈȉȌȍȐȑȔȕѶѷ", U"AaEeIiOoRrUuѴѵ"},
    {0x0311, U"ȂȃȆȇȊȋȎȏȒȓȖȗ", U"AaEeIiOoRrUu"},
    {0x031b, U"ƠơƯư", U"OoUu"},
    {0x0323, U"ḄḅḌḍḤḥḲḳḶḷṂṃṆṇṚṛṢṣṬṭṾṿẈẉẒẓẠạẸẹỊịỌọỢợ", U"BbDdHhKkLlMmNnRrSsTtVvWwZzAaEeIiOoƠơ"},
    {0x0323, U"ỤụỰựỴỵ", U"UuƯưYy"},
    {0x0324, U"Ṳṳ", U"Uu"},
    {0x0325, U"Ḁḁ", U"Aa"},
    {0x0326, U"ȘșȚț", U"SsTt"},
    {0x0327, U"ÇçĢģĶķĻļŅņŖŗŞşŢţȨȩḐḑḨḩ", U"CcGgKkLlNnRrSsTtEeDdHh"},
    {0x0328, U"ĄąĘęĮįŲųǪǫ", U"AaEeIiUuOo"},
    {0x032d, U"ḒḓḘḙḼḽṊṋṰṱṶṷ", U"DdEeLlNnTtUu"},
    {0x032e, U"Ḫḫ", U"Hh"},
    {0x0330, U"ḚḛḬḭṴṵ", U"EeIiUu"},
    {0x0331, U"ḆḇḎḏḴḵḺḻṈṉṞṟṮṯẔẕẖ", U"BbDdKkLlNnRrTtZzh"},
    {0x3099, U"がぎぐげござじずぜぞだぢづでどばびぶ", U"かきくけこさしすせそたちつてとはひふ"},
    {0x3099, U"べぼゔゞガギグゲゴザジズゼゾダヂヅデ", U"へほうゝカキクケコサシスセソタチツテ"},
    {0x3099, U"ドバビブベボヴヷヸヹヺヾ", U"トハヒフヘホウワヰヱヲヽ"},
    {0x309a, U"ぱぴぷぺぽパピプペポ", U"はひふへほハヒフヘホ"},
};

/* Characters that print as a Latin one does: Cyrillic, Greek, signs of units, and punctuation. */
static const char32_t TWINS[] = U"АВЕКМНОРСТХІЈЅаеорсухіјѕ"
                                U"ΑΒΕΖΗΙΚΜΝΟΡΤΥΧο"
                                U"\u212a\u212b\u2126\u00b5"
                                U"\u2010\u2011\u2012\u2013\u2014\u2212\u2018\u2019\u02bc"
                                U"\u00a0\u2007\u2009\u202f\u3000";
static const char32_t ORIGINALS[] = U"ABEKMHOPCTXIJSaeopcyxijs"
                                    U"ABEZHIKMNOPTYXo"
                                    U"K\u00c5\u03a9\u03bc"
                                    U"------'''"
                                    U"     ";
_Static_assert(sizeof TWINS == sizeof ORIGINALS, "an original for every twin");

/* The soft hyphen, the zero-width and direction marks, variation selectors and the BOM. */
static const char32_t INVISIBLE[] = U"\u00ad\u200b\u200c\u200d\u200e\u200f\u2060\ufe0e\ufe0f\ufeff";

enum {
    ASCII_END = 0x80,
    FULL_WIDTH_FIRST = 0xff01, /* stands for "!", and so on to "~" */
    FULL_WIDTH_LAST = 0xff5e,
    /* A Korean syllable is a leading consonant, a vowel, and perhaps a trailing consonant. */
    SYLLABLE_FIRST = 0xac00,
    SYLLABLE_LAST = 0xd7a3,
    LEADING_FIRST = 0x1100,
    VOWEL_FIRST = 0x1161,
    VOWEL_COUNT = 21,
    TRAILING_NONE = 0x11a7,
    TRAILING_COUNT = 28,
};

/* The index of the character, or -1. */
static int find(const char32_t *list, char32_t character)
{
    for (int i = 0; list[i] != 0; i++)
        if (list[i] == character)
            return i;
    return -1;
}

/* Unicode's combining accents, and the two that voice a kana. */
static bool is_mark(char32_t character)
{
    return (character >= 0x0300 && character <= 0x036f) || character == 0x3099 ||
           character == 0x309a;
}

/* Scatters the bits, as the last step of SplitMix64 does. */
static uint64_t scatter(uint64_t bits)
{
    bits = (bits ^ bits >> 30) * UINT64_C(0xbf58476d1ce4e5b9);
    bits = (bits ^ bits >> 27) * UINT64_C(0x94d049bb133111eb);
    return bits ^ bits >> 31;
}

static uint64_t add_syllable(uint64_t hash, char32_t syllable)
{
    char32_t index = syllable - SYLLABLE_FIRST;
    char32_t trailing = index % TRAILING_COUNT;
    hash = scatter(hash + LEADING_FIRST + index / TRAILING_COUNT / VOWEL_COUNT);
    hash = scatter(hash + VOWEL_FIRST + index / TRAILING_COUNT % VOWEL_COUNT);
    return trailing == 0 ? hash : scatter(hash + TRAILING_NONE + trailing);
}

/* Marks are summed, since the order of those on one letter hardly shows. */
static uint64_t add_character(uint64_t hash, char32_t character)
{
    if (character < ASCII_END)
        return scatter(hash + character);
    if (is_mark(character))
        return hash + scatter(character);
    if (character >= SYLLABLE_FIRST && character <= SYLLABLE_LAST)
        return add_syllable(hash, character);
    if (character >= FULL_WIDTH_FIRST && character <= FULL_WIDTH_LAST)
        return add_character(hash, character - FULL_WIDTH_FIRST + '!');
    int at = find(TWINS, character);
    if (at >= 0)
        return add_character(hash, ORIGINALS[at]);
    for (size_t i = 0; i < sizeof ACCENTS / sizeof *ACCENTS; i++)
        if ((at = find(ACCENTS[i].accented, character)) >= 0)
            return add_character(hash, ACCENTS[i].bare[at]) + scatter(ACCENTS[i].mark);
    return find(INVISIBLE, character) >= 0 ? hash : scatter(hash + character);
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
        hash = add_character(hash, take_character(&id));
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
