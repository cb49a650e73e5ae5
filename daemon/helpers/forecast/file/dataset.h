/* An open NetCDF file: its variables, and their dimensions and attributes. */
#ifndef EVORON_DAEMON_HELPERS_FORECAST_FILE_DATASET_H
#define EVORON_DAEMON_HELPERS_FORECAST_FILE_DATASET_H

#include <stdbool.h>
#include <stddef.h>

#include "lib/base/error.h"

enum {
    DATASET_NAME_SIZE = 257,
    DATASET_TEXT_SIZE = 512,
    DATASET_RANK_MAX = 8, /* a variable with more dimensions is passed over */
    NO_DIMENSION = -1,
};

/* Pass `variable_text(...).text` straight on, or keep the struct. */
struct attribute {
    char text[DATASET_TEXT_SIZE];
};

struct variable {
    int file, id, type;
    int rank;
    int dimensions[DATASET_RANK_MAX];
    size_t lengths[DATASET_RANK_MAX];
    char name[DATASET_NAME_SIZE];
    struct attribute standard_name, units;
};

struct dataset {
    struct variable *variables;
    size_t count;
    struct variable globals; /* stands for the file, to ask for its own attributes */
};

#define DATASET_EACH(variable_, dataset)                            \
    for (const struct variable *(variable_) = (dataset)->variables; \
         (variable_) < (dataset)->variables + (dataset)->count; (variable_)++)

/* After a failure there is nothing to close. */
bool dataset_open(struct dataset *dataset, int file, struct error *error);
void dataset_close(struct dataset *dataset);

/* NULL if there is none. */
const struct variable *dataset_find(const struct dataset *dataset, const char *name);

struct attribute dataset_dimension_name(const struct dataset *dataset, int dimension);

/* The variable that is named after the dimension and runs along it, or NULL. */
const struct variable *dataset_axis(const struct dataset *dataset, int dimension);

bool variable_is_numeric(const struct variable *variable);

/* 0 if the variable lacks the dimension. */
size_t variable_length(const struct variable *variable, int dimension);

/* Trimmed, and empty if there is no such text. */
struct attribute variable_text(const struct variable *variable, const char *name);

/* Whether a text attribute is one of the space-separated words, whatever its letter case. */
bool variable_says(const struct variable *variable, const char *name, const char *words);

/* Gives how many numbers the attribute holds, or 0 if that is more than `most`. */
size_t variable_numbers(const struct variable *variable, const char *name, double *numbers,
                        size_t most);
double variable_number(const struct variable *variable, const char *name, double otherwise);

#endif
