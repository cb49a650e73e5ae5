/*
 * A forecast as the CF conventions see one: variables, with their dimensions and attributes. The
 * reader of each format builds one, and nothing after that knows the format.
 */
#ifndef EVORON_DAEMON_HELPERS_FORECAST_FILE_DATASET_H
#define EVORON_DAEMON_HELPERS_FORECAST_FILE_DATASET_H

#include <stdbool.h>
#include <stddef.h>

#include "lib/base/error.h"

enum {
    DATASET_RANK_MAX = 8, /* a variable with more dimensions is passed over */
    NO_DIMENSION = -1,
};

struct dimension {
    int id;
    const char *name;
    size_t length;
};

/* A box of indices, with an entry for each dimension. */
struct slab {
    size_t start[DATASET_RANK_MAX], count[DATASET_RANK_MAX];
};

struct number_type {
    enum { STORES_NO_NUMBERS, STORES_FRACTIONS, STORES_SIGNED, STORES_UNSIGNED } kind;
    int bits;
    double unwritten; /* what the format gives for a number that was never written, or NAN */
};

struct variable {
    const char *name, *standard_name, *units; /* empty if it has none */
    struct attribute *attributes;
    struct number_type type;
    int rank;
    int dimensions[DATASET_RANK_MAX];
    size_t lengths[DATASET_RANK_MAX];
    const char *dimension_names[DATASET_RANK_MAX];
    /* Gives the numbers as they are stored, with the last dimension running fastest. */
    bool (*read)(const struct variable *variable, const struct slab *slab, double *numbers,
                 struct error *error);
    void *source; /* these two are for `read` */
    int id;
};

struct dataset {
    struct variable *variables;
    size_t count;
    struct variable globals; /* stands for the file, to ask for its own attributes */
    bool is_scattered;       /* its points are known to cover the water, but nothing joins them */
};

#define DATASET_EACH(variable_, dataset)                            \
    for (const struct variable *(variable_) = (dataset)->variables; \
         (variable_) < (dataset)->variables + (dataset)->count; (variable_)++)

/* It lives in the pool, and has room for so many variables. */
struct dataset dataset_create(size_t room);

/* A variable of doubles. The names must last, and the caller gives it `read` or numbers to hold. */
struct variable *dataset_add(struct dataset *dataset, const char *name,
                             const struct dimension *dimensions, int rank);

/* Gives the variable numbers of its own, for the caller to fill in. */
double *variable_hold(struct variable *variable);

/* Copies a slab out of an array that holds the variable's dimensions from `first_axis` on. */
void variable_copy_slab(const struct variable *variable, const struct slab *slab, int first_axis,
                        const double *array, double *numbers);

/*
 * The same variables, each at the first index of a dimension, which they then lack. Tools that join
 * files give a time axis to everything, even the mesh and the sea floor.
 */
struct dataset dataset_at_first(const struct dataset *dataset, int dimension);

/* NULL if there is none. */
const struct variable *dataset_find(const struct dataset *dataset, const char *name);

const char *dataset_dimension_name(const struct dataset *dataset, int dimension);

/* The variable that is named after the dimension and runs along it, or NULL. */
const struct variable *dataset_axis(const struct dataset *dataset, int dimension);

bool variable_is_numeric(const struct variable *variable);

/* 0 if the variable lacks the dimension. */
size_t variable_length(const struct variable *variable, int dimension);

#endif
