#include "daemon/common/values/description.h"

#include <assert.h>
#include <string.h>

#include "daemon/common/values/words.h"
#include "lib/base/utf8.h"

#define BETWEEN_ABILITIES " \t\n,;"

enum { DEFAULT_EXPONENT = 3, DEFAULT_RESERVE = 20 };

static const struct {
    const char *name;
    double least, most;
    const char *unit;
} KEYS[DESCRIPTION_KEYS] = {
    {"speed", EVORON_VEHICLE_SPEED_MIN, EVORON_VEHICLE_SPEED_MAX, "m/s"},
    {"power", EVORON_VEHICLE_POWER_MIN, EVORON_VEHICLE_POWER_MAX, "watts"},
    {"hotel_load", EVORON_VEHICLE_POWER_MIN, EVORON_VEHICLE_POWER_MAX, "watts"},
    {"top_speed", EVORON_VEHICLE_SPEED_MIN, EVORON_VEHICLE_SPEED_MAX, "m/s"},
    {"exponent", 2, 3, ""},
    {"battery", 0.001, 1e9, "watt-hours"},
    {"reserve", 0, 100, "percent"},
    {.name = "home"},
    {.name = "abilities"},
};

bool abilities_include(const struct abilities *abilities, const char *word)
{
    for (size_t i = 0; i < abilities->count; i++)
        if (strcmp(abilities->words[i], word) == 0)
            return true;
    return false;
}

bool abilities_add(struct abilities *abilities, const char *word, size_t length,
                   struct error *error)
{
    if (length > ABILITY_MAX)
        return error_set(error, ERROR_TOO_LARGE,
                         "an ability has at most %d bytes, and this has %zu", ABILITY_MAX, length);
    char text[ABILITY_MAX + 1] = "";
    memcpy(text, word, length);
    if (length == 0 || !utf8_is_printable(text, length) || strpbrk(text, BETWEEN_ABILITIES))
        return error_set(error, ERROR_BAD_REQUEST, "%s is not one word, such as side_scan",
                         words_quote(text).text);
    if (abilities_include(abilities, text))
        return true;
    if (abilities->count == ABILITIES_MAX)
        return error_set(error, ERROR_TOO_LARGE, "there are more abilities than the limit of %d",
                         ABILITIES_MAX);
    memcpy(abilities->words[abilities->count++], text, sizeof text);
    return true;
}

/* The end of the word at `text`. A no-break space ends one too. */
static const char *end_of_ability(const char *text)
{
    while (!strchr(BETWEEN_ABILITIES, *text) && words_skip_spaces(text) == text)
        text++;
    return text;
}

bool abilities_parse(struct abilities *abilities, const char *text, struct error *error)
{
    while (*(text = words_skip_spaces(text))) {
        size_t length = (size_t)(end_of_ability(text) - text);
        if (length > 0 && !abilities_add(abilities, text, length, error))
            return false;
        text += length > 0 ? length : 1;
    }
    return true;
}

const char *description_key_name(enum description_key key)
{
    return KEYS[key].name;
}

bool description_set(struct description *description, enum description_key key, double number,
                     struct error *error)
{
    assert(key < DESCRIPTION_NUMBERS);
    if (key == DESCRIPTION_EXPONENT && number != 2 && number != 3)
        return error_set(error, ERROR_BAD_REQUEST, "\"%.10g\" is not 3 or 2", number);
    if (!(number >= KEYS[key].least && number <= KEYS[key].most))
        return error_set(error, ERROR_BAD_REQUEST, "\"%.10g\" is not from %.10g to %.10g %s",
                         number, KEYS[key].least, KEYS[key].most, KEYS[key].unit);
    struct evoron_vehicle *vehicle = &description->vehicle;
    double *const slots[DESCRIPTION_NUMBERS] = {
        &vehicle->speed,
        &vehicle->power,
        &vehicle->hotel_load,
        &vehicle->top_speed,
        NULL,
        &description->battery,
        &description->reserve,
    };
    if (slots[key])
        *slots[key] = number;
    else
        vehicle->exponent = (int)number;
    description->given |= 1U << key;
    return true;
}

double description_number(const struct description *description, enum description_key key)
{
    assert(key < DESCRIPTION_NUMBERS);
    const struct evoron_vehicle *vehicle = &description->vehicle;
    const double numbers[DESCRIPTION_NUMBERS] = {
        vehicle->speed,    vehicle->power,       vehicle->hotel_load,  vehicle->top_speed,
        vehicle->exponent, description->battery, description->reserve,
    };
    return numbers[key];
}

bool description_has(const struct description *description, enum description_key key)
{
    if (key == DESCRIPTION_HOME)
        return description->home.kind != PLACE_NONE;
    if (key == DESCRIPTION_ABILITIES)
        return description->abilities.count > 0;
    return (description->given & 1U << key) != 0;
}

/* The first key that is given, or that is not; DESCRIPTION_KEYS if there is none. */
static enum description_key first_key(const struct description *description, bool is_given)
{
    enum description_key key = 0;
    while (key < DESCRIPTION_KEYS && description_has(description, key) != is_given)
        key++;
    return key;
}

bool description_is_whole(const struct description *description)
{
    return first_key(description, false) > DESCRIPTION_HOTEL_LOAD;
}

bool description_is_empty(const struct description *description)
{
    return first_key(description, true) == DESCRIPTION_KEYS;
}

bool description_settle(struct description *description, enum description_key *fault,
                        struct error *error)
{
    *fault = first_key(description, true);
    if (*fault >= DESCRIPTION_ABILITIES)
        return true;
    if (!description_is_whole(description))
        return error_set(error, ERROR_BAD_REQUEST,
                         "%s is missing; speed, power and hotel_load describe a vehicle together",
                         KEYS[first_key(description, false)].name);

    struct evoron_vehicle *vehicle = &description->vehicle;
    if (!description_has(description, DESCRIPTION_TOP_SPEED))
        vehicle->top_speed = vehicle->speed;
    if (!description_has(description, DESCRIPTION_EXPONENT))
        vehicle->exponent = DEFAULT_EXPONENT;
    if (!description_has(description, DESCRIPTION_RESERVE))
        description->reserve = DEFAULT_RESERVE;

    if (vehicle->power <= vehicle->hotel_load) {
        *fault = DESCRIPTION_POWER;
        return error_set(error, ERROR_BAD_REQUEST,
                         "%.10g W is not above the hotel_load of %.10g W; the power is all that "
                         "the vehicle draws at its speed, the hotel load included",
                         vehicle->power, vehicle->hotel_load);
    }
    if (vehicle->top_speed < vehicle->speed) {
        *fault = DESCRIPTION_TOP_SPEED;
        return error_set(error, ERROR_BAD_REQUEST, "%.10g m/s is below the speed of %.10g m/s",
                         vehicle->top_speed, vehicle->speed);
    }
    assert(evoron_vehicle_check(vehicle) == EVORON_OK);
    return true;
}

bool description_equal(const struct description *a, const struct description *b)
{
    bool equal = a->given == b->given && place_equal(&a->home, &b->home) &&
                 a->abilities.count == b->abilities.count;
    for (enum description_key key = 0; equal && key < DESCRIPTION_NUMBERS; key++)
        equal = description_number(a, key) == description_number(b, key);
    for (size_t i = 0; equal && i < a->abilities.count; i++)
        equal = strcmp(a->abilities.words[i], b->abilities.words[i]) == 0;
    return equal;
}

const char *service_name(enum service service)
{
    static const char *const names[] = {"in", "out", "low", "undescribed"};
    return names[service];
}

bool service_parse(const char *text, enum service *service, struct error *error)
{
    if (!words_include("in out", text))
        return error_set(error, ERROR_BAD_REQUEST, "%s is not in or out", words_quote(text).text);
    *service = words_include("in", text) ? SERVICE_IN : SERVICE_OUT;
    return true;
}

bool charge_check(double percent, struct error *error)
{
    return (percent >= 0 && percent <= 100) ||
           error_set(error, ERROR_BAD_REQUEST, "\"%.10g\" is not from 0 to 100 percent", percent);
}
