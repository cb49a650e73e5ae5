/* The configuration's keys: what each is called, what it accepts and where its value goes. */
#ifndef EVORON_DAEMON_COMMON_INPUT_CONFIG_SCHEMA_H
#define EVORON_DAEMON_COMMON_INPUT_CONFIG_SCHEMA_H

#include <stdbool.h>
#include <stddef.h>

#include "daemon/common/input/config/config.h"
#include "lib/base/error.h"

enum setting_shape {
    SETTING_VALUE,
    SETTING_LIST,    /* `store` is called for each item */
    SETTING_SECTION, /* holds the keys "NAME.*"; `store` reads its form as a single value */
};

struct setting {
    const char *name;
    bool (*store)(const struct setting *setting, const char *text, struct config *config,
                  struct error *error);
    const char *example;
    size_t offset;            /* in struct config */
    double least, most;       /* for numbers */
    enum description_key key; /* for a vehicle's numbers */
    enum setting_shape shape;
    bool optional; /* "none", "off" and the like leave it unset */
};

/* In the order of the documentation. The last has no name. */
const struct setting *schema_all(void);

/* NULL if there is none. */
const struct setting *schema_find(const char *name);

/* Where the key stood in the file, or 0. */
size_t schema_line(const struct config *config, const char *name);

#endif
