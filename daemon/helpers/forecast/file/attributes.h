/* What a file says about a variable. A name is found whatever its letter case. */
#ifndef EVORON_DAEMON_HELPERS_FORECAST_FILE_ATTRIBUTES_H
#define EVORON_DAEMON_HELPERS_FORECAST_FILE_ATTRIBUTES_H

#include "daemon/helpers/forecast/file/dataset.h"

/* These copy what they are given. A blank text says nothing, and is dropped. */
void variable_add_text(struct variable *variable, const char *name, const char *text);
void variable_add_numbers(struct variable *variable, const char *name, const double *numbers,
                          size_t count, bool has_fractions);

bool variable_has(const struct variable *variable, const char *name);

/* Trimmed, and empty if there is no such text. */
const char *variable_text(const struct variable *variable, const char *name);

/* Whether a text attribute is one of the space-separated words, whatever its letter case. */
bool variable_says(const struct variable *variable, const char *name, const char *words);

/*
 * Whether the text holds one of the phrases, which are in lower case and parted by commas. A mark
 * such as _ or - in the text counts as a space, and so do its ends: " x " finds the word x.
 */
bool text_mentions(const char *text, const char *phrases);

/* The same for a variable's name, its standard name and its long name. */
bool variable_mentions(const struct variable *variable, const char *phrases);

/*
 * Gives how many numbers the attribute holds, even as text. If that is not from `least` to `most`,
 * it warns that the attribute is ignored, and gives 0.
 */
size_t variable_numbers(const struct variable *variable, const char *name, double *numbers,
                        size_t least, size_t most);
double variable_number(const struct variable *variable, const char *name, double otherwise);

/*
 * For what must not be ignored: it fails unless the attribute is absent, or holds from one to
 * `most` finite numbers. Those that it lacks stay as they were.
 */
bool variable_vital_numbers(const struct variable *variable, const char *name, double *numbers,
                            size_t most, struct error *error);

/* Whether the attribute is of a type such as float. */
bool variable_has_fractions(const struct variable *variable, const char *name);

#endif
