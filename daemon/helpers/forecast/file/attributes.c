#include "daemon/helpers/forecast/file/attributes.h"

#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "daemon/common/values/words.h"
#include "daemon/helpers/forecast/run/caller.h"
#include "daemon/helpers/forecast/run/pool.h"

enum { DESCRIPTION_SIZE = 512, NUMBER_SIZE = 64, WRITTEN_NUMBERS_MAX = 1024 };

struct attribute {
    struct attribute *next;
    const char *name, *text;
    double *numbers;
    size_t count; /* 0 for a text that is not all numbers */
    bool has_fractions;
};

/* The name as CF spells it counts before any other spelling. */
static const struct attribute *find(const struct variable *variable, const char *name)
{
    const char *other = strcmp(name, "units") == 0        ? "unit"
                        : strcmp(name, "_FillValue") == 0 ? "FillValue fill_value"
                                                          : "";
    const struct attribute *found = NULL;
    for (const struct attribute *at = variable->attributes; at; at = at->next) {
        if (strcmp(at->name, name) == 0)
            return at;
        if (strcasecmp(at->name, name) == 0 || words_include(other, at->name))
            found = at;
    }
    return found;
}

static struct attribute *add(struct variable *variable, const char *name, size_t room)
{
    struct attribute *attribute = pool_take(1, sizeof *attribute);
    *attribute = (struct attribute){variable->attributes, pool_print("%s", name), "",
                                    .numbers = pool_take(room, sizeof(double))};
    return variable->attributes = attribute;
}

/* As C, Fortran or ncdump would write it: 0.001f, 1.d-3 or -32767s. */
static bool parse_number(const char *text, size_t length, double *number)
{
    char word[NUMBER_SIZE], *end;
    snprintf(word, sizeof word, "%.*s", (int)length, text);
    char *exponent = strpbrk(word, "dD");
    if (exponent && exponent[1])
        *exponent = 'e';
    *number = strtod(word, &end);
    return length < sizeof word && end != word && (!*end || words_include("f d s b l ll", end));
}

static size_t parse_numbers(const char *text, double numbers[WRITTEN_NUMBERS_MAX])
{
    static const char BETWEEN[] = " \t\n,[]";
    size_t count = 0;
    for (size_t length; *(text += strspn(text, BETWEEN)); text += length) {
        length = strcspn(text, BETWEEN);
        if (count == WRITTEN_NUMBERS_MAX || !parse_number(text, length, &numbers[count++]))
            return 0;
    }
    return count;
}

void variable_add_text(struct variable *variable, const char *name, const char *text)
{
    text = words_trim(pool_print("%s", text));
    if (!*text)
        return;
    double numbers[WRITTEN_NUMBERS_MAX];
    variable_add_numbers(variable, name, numbers, parse_numbers(text, numbers), false);
    variable->attributes->text = text;
    if (words_include("units unit standard_name", name)) {
        variable->units = variable_text(variable, "units");
        variable->standard_name = variable_text(variable, "standard_name");
    }
}

void variable_add_numbers(struct variable *variable, const char *name, const double *numbers,
                          size_t count, bool has_fractions)
{
    struct attribute *attribute = add(variable, name, count);
    memcpy(attribute->numbers, numbers, count * sizeof *numbers);
    attribute->count = count;
    attribute->has_fractions = has_fractions;
}

bool variable_has(const struct variable *variable, const char *name)
{
    return find(variable, name) != NULL;
}

const char *variable_text(const struct variable *variable, const char *name)
{
    const struct attribute *attribute = find(variable, name);
    return attribute ? attribute->text : "";
}

bool variable_says(const struct variable *variable, const char *name, const char *words)
{
    return words_include(words, variable_text(variable, name));
}

bool text_mentions(const char *text, const char *phrases)
{
    char plain[DESCRIPTION_SIZE] = " ";
    size_t size = 1;
    for (const char *at = text; *at && size < sizeof plain - 1; at++)
        plain[size++] = (char)(isalnum((unsigned char)*at) ? tolower((unsigned char)*at) : ' ');
    plain[size++] = ' ';
    for (size_t length; *phrases; phrases += length + (phrases[length] == ',')) {
        length = strcspn(phrases, ",");
        if (memmem(plain, size, phrases, length))
            return true;
    }
    return false;
}

bool variable_mentions(const struct variable *variable, const char *phrases)
{
    return text_mentions(variable->name, phrases) ||
           text_mentions(variable->standard_name, phrases) ||
           text_mentions(variable_text(variable, "long_name"), phrases);
}

static bool copy_numbers(const struct variable *variable, const struct attribute *attribute,
                         double *numbers, size_t least, size_t most, struct error *error)
{
    if (attribute->count >= least && attribute->count <= most) {
        memcpy(numbers, attribute->numbers, attribute->count * sizeof *numbers);
        return true;
    }
    if (*attribute->text)
        return error_set(error, ERROR_BAD_FILE, "the %s of %s is %s, which cannot be read as %s",
                         attribute->name, variable->name, words_quote(attribute->text).text,
                         most == 1 ? "a number" : "the numbers that it should hold");
    return error_set(error, ERROR_BAD_FILE, "the %s of %s holds %zu numbers instead of %zu",
                     attribute->name, variable->name, attribute->count, most);
}

size_t variable_numbers(const struct variable *variable, const char *name, double *numbers,
                        size_t least, size_t most)
{
    const struct attribute *attribute = find(variable, name);
    struct error error;
    if (!attribute)
        return 0;
    if (copy_numbers(variable, attribute, numbers, least, most, &error))
        return attribute->count;
    caller_warn("%s, so it is ignored", error.message);
    return 0;
}

double variable_number(const struct variable *variable, const char *name, double otherwise)
{
    variable_numbers(variable, name, &otherwise, 1, 1);
    return otherwise;
}

bool variable_vital_numbers(const struct variable *variable, const char *name, double *numbers,
                            size_t most, struct error *error)
{
    const struct attribute *attribute = find(variable, name);
    for (size_t i = 0; attribute && i < attribute->count; i++)
        if (!isfinite(attribute->numbers[i]))
            return error_set(error, ERROR_BAD_FILE, "the %s of %s is not a finite number",
                             attribute->name, variable->name);
    return !attribute || copy_numbers(variable, attribute, numbers, 1, most, error);
}

bool variable_has_fractions(const struct variable *variable, const char *name)
{
    const struct attribute *attribute = find(variable, name);
    return attribute &&
           (attribute->has_fractions || (attribute->count > 0 && strchr(attribute->text, '.')));
}
