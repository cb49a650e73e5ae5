/* The command line, split into options and words. Each value is checked as it is met. */
#ifndef EVORON_DAEMON_COMMON_INVOCATION_OPTIONS_H
#define EVORON_DAEMON_COMMON_INVOCATION_OPTIONS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "daemon/common/input/config/config.h"
#include "daemon/common/input/csv/columns.h"
#include "daemon/common/values/place.h"
#include "lib/base/error.h"

/* A bit for each option, so that a command can name those it takes. An enum would hold too few. */
typedef uint64_t option_set;
#define OPTION_BIT(n) ((option_set)1 << (n))

#define OPTION_SOCKET OPTION_BIT(0)
#define OPTION_TIMEOUT OPTION_BIT(1)
#define OPTION_JSON OPTION_BIT(2)
#define OPTION_HELP OPTION_BIT(3)
#define OPTION_VERSION OPTION_BIT(4)
#define OPTION_FLEET OPTION_BIT(5)
#define OPTION_CONFIG OPTION_BIT(6)
#define OPTION_FLOW OPTION_BIT(7)
#define OPTION_METRIC OPTION_BIT(8)
#define OPTION_CRUISE_SPEED OPTION_BIT(9)
#define OPTION_AREA OPTION_BIT(10)
#define OPTION_ORIGIN OPTION_BIT(11)
#define OPTION_AT OPTION_BIT(12)
#define OPTION_COLUMNS OPTION_BIT(13)
#define OPTION_LAT OPTION_BIT(14)
#define OPTION_LON OPTION_BIT(15)
#define OPTION_EAST OPTION_BIT(16)
#define OPTION_NORTH OPTION_BIT(17)
#define OPTION_TTL OPTION_BIT(18)
#define OPTION_RATE OPTION_BIT(19)
#define OPTION_SEED OPTION_BIT(20)
#define OPTION_TARGETS OPTION_BIT(21)
#define OPTION_OUTPUT OPTION_BIT(22)
#define OPTION_EDGES OPTION_BIT(23)
#define OPTION_GEOJSON OPTION_BIT(24)
#define OPTION_DOT OPTION_BIT(25)
#define OPTION_TSV OPTION_BIT(26)
#define OPTION_CURRENTS OPTION_BIT(27)
#define OPTION_DEPTH OPTION_BIT(28)
#define OPTION_ROUTES OPTION_BIT(29)
#define OPTION_RESOLUTION OPTION_BIT(30)
#define OPTION_JOBS OPTION_BIT(31)
#define OPTION_GOAL OPTION_BIT(32)
#define OPTION_CSV OPTION_BIT(33)
#define OPTION_GPX OPTION_BIT(34)
#define OPTION_WAYPOINTS OPTION_BIT(35)
#define OPTION_DURATION OPTION_BIT(36)
#define OPTION_NEEDS OPTION_BIT(37)
#define OPTION_ONLY OPTION_BIT(38)
#define OPTION_NOTE OPTION_BIT(39)
#define OPTION_LISTEN OPTION_BIT(40)
#define OPTION_INSECURE OPTION_BIT(41)
#define OPTION_TILES OPTION_BIT(42)
#define OPTION_TILES_CREDIT OPTION_BIT(43)
#define OPTION_VEHICLES OPTION_BIT(44)
#define OPTION_CLEARANCE OPTION_BIT(45)
#define OPTION_WITHIN OPTION_BIT(46)
#define OPTION_HOME OPTION_BIT(47)
#define OPTION_CHARGE OPTION_BIT(48)
#define OPTION_SERVICE OPTION_BIT(49)
#define OPTION_RESULT OPTION_BIT(51)
#define OPTION_ALL OPTION_BIT(52)
#define OPTION_CONTROL OPTION_BIT(58)
#define OPTION_ID OPTION_BIT(59)
#define OPTION_FOR OPTION_BIT(60)

#define OPTIONS_DAEMON (OPTION_SOCKET | OPTION_TIMEOUT)
#define OPTIONS_INSTEAD_OF_DAEMON (OPTION_FLEET | OPTION_CURRENTS)
#define OPTIONS_WITH_FLEET                                                                         \
    (OPTION_CONFIG | OPTION_FLOW | OPTION_METRIC | OPTION_CRUISE_SPEED | OPTION_AREA |             \
     OPTION_ORIGIN | OPTION_AT | OPTION_COLUMNS | OPTION_CURRENTS | OPTION_DEPTH | OPTION_ROUTES | \
     OPTION_RESOLUTION | OPTION_VEHICLES | OPTION_CLEARANCE | OPTION_GOAL)
#define OPTIONS_PLACE (OPTION_LAT | OPTION_LON | OPTION_EAST | OPTION_NORTH)
#define OPTIONS_JOB \
    (OPTION_ID | OPTION_WITHIN | OPTION_DURATION | OPTION_NEEDS | OPTION_ONLY | OPTION_NOTE)
#define OPTIONS_SERVER \
    (OPTION_LISTEN | OPTION_INSECURE | OPTION_CONTROL | OPTION_TILES | OPTION_TILES_CREDIT)
#define OPTIONS_ROUTE_FORMAT (OPTION_GEOJSON | OPTION_GPX | OPTION_WAYPOINTS)
#define OPTIONS_FORMAT (OPTION_JSON | OPTIONS_ROUTE_FORMAT | OPTION_DOT | OPTION_TSV | OPTION_CSV)

struct option_entry {
    option_set option;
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
    option_set given;
    const char *words[OPTIONS_WORDS_MAX + 1]; /* the command and its operands, then NULL */

    const char *socket, *fleet, *config, *area, *targets, *output; /* NULL by default */
    const char *listen, *tiles, *tiles_credit, *vehicles;          /* likewise */
    const char *jobs, *id, *only, *note, *result;                  /* likewise */
    struct abilities needs;
    double duration; /* 0 by default */
    enum goal goal;
    struct steady_flow flow;
    enum evoron_metric metric;
    struct place origin, place; /* PLACE_NONE by default */
    struct columns columns;
    struct sea_settings sea; /* read it through options_sea() */
    double timeout, cruise_speed, ttl, within, charge;
    enum service service;
    double at;     /* INFINITY by default */
    double rate;   /* 1 by default */
    uint32_t seed; /* 1 by default */
};

/* Options may stand anywhere before "--". A word such as -5 is an operand. */
bool options_parse(struct options *options, char *const *arguments, struct error *error);

/* Whether any of the set was given. */
bool options_have(const struct options *options, option_set set);

/* The configuration's settings, with the options laid over them. It borrows their texts. */
struct sea_settings options_sea(const struct options *options, const struct config *config);

/* The name of the first in a set that is not empty. */
const char *options_name(option_set set);

/* Reads a number without a fraction, for options and operands alike. */
bool options_parse_whole(const char *text, uint32_t least, uint32_t most, uint32_t *number,
                         struct error *error);

#endif
