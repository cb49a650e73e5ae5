/* The command line, split into options and words. Each value is checked as it is met. */
#ifndef EVORON_DAEMON_EVORONCTL_INVOCATION_OPTIONS_H
#define EVORON_DAEMON_EVORONCTL_INVOCATION_OPTIONS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "daemon/input/config/config.h"
#include "daemon/input/csv/columns.h"
#include "daemon/input/text/place.h"
#include "lib/base/error.h"

/* Bits, so that a command can name the set that it takes. */
enum option {
    OPTION_SOCKET = 1 << 0,
    OPTION_TIMEOUT = 1 << 1,
    OPTION_JSON = 1 << 2,
    OPTION_HELP = 1 << 3,
    OPTION_VERSION = 1 << 4,
    OPTION_FLEET = 1 << 5,
    OPTION_CONFIG = 1 << 6,
    OPTION_FLOW = 1 << 7,
    OPTION_METRIC = 1 << 8,
    OPTION_CRUISE_SPEED = 1 << 9,
    OPTION_AREA = 1 << 10,
    OPTION_ORIGIN = 1 << 11,
    OPTION_AT = 1 << 12,
    OPTION_COLUMNS = 1 << 13,
    OPTION_LAT = 1 << 14,
    OPTION_LON = 1 << 15,
    OPTION_EAST = 1 << 16,
    OPTION_NORTH = 1 << 17,
    OPTION_TTL = 1 << 18,
    OPTION_RATE = 1 << 19,
    OPTION_SEED = 1 << 20,
    OPTION_TARGETS = 1 << 21,
    OPTION_OUTPUT = 1 << 22,
    OPTION_EDGES = 1 << 23,
    OPTION_GEOJSON = 1 << 24,
    OPTION_DOT = 1 << 25,
    OPTION_TSV = 1 << 26,

    OPTIONS_DAEMON = OPTION_SOCKET | OPTION_TIMEOUT,
    OPTIONS_WITH_FLEET = OPTION_CONFIG | OPTION_FLOW | OPTION_METRIC | OPTION_CRUISE_SPEED |
                         OPTION_AREA | OPTION_ORIGIN | OPTION_AT | OPTION_COLUMNS,
    OPTIONS_PLACE = OPTION_LAT | OPTION_LON | OPTION_EAST | OPTION_NORTH,
    OPTIONS_FORMAT = OPTION_JSON | OPTION_GEOJSON | OPTION_DOT | OPTION_TSV,
};

struct option_entry {
    enum option option;
    const char *name;
    const char *letter; /* the short form, or NULL */
    const char *value;  /* what help calls its value; NULL if it takes none */
    const char *summary;
};

/* Ends with an entry whose name is NULL. */
extern const struct option_entry option_table[];

enum {
    OPTIONS_WORDS_MAX = 4, /* one more than any command has, to name the first that is too many */
};

/* Texts point into argv. Check options_have() before using a value that has no default here. */
struct options {
    int given;
    const char *words[OPTIONS_WORDS_MAX + 1]; /* the command and its operands, then NULL */

    const char *socket, *fleet, *config, *area, *targets, *output; /* NULL by default */
    struct config_flow flow;
    enum config_metric metric;
    struct place origin, place; /* PLACE_NONE by default */
    struct columns columns;
    double timeout, cruise_speed, ttl;
    double at;     /* INFINITY by default */
    double rate;   /* 1 by default */
    uint32_t seed; /* 1 by default */
};

/* Options may stand anywhere before "--". A word such as -5 is an operand. */
bool options_parse(struct options *options, char *const *arguments, struct error *error);

/* Whether any of the set was given. */
bool options_have(const struct options *options, int set);

/* The name of the first in a set that is not empty. */
const char *options_name(int set);

/* Reads a number without a fraction, for options and operands alike. */
bool options_parse_whole(const char *text, uint32_t least, uint32_t most, uint32_t *number,
                         struct error *error);

#endif
