/*
 * What a vehicle says of itself, and the one rule that this must meet, wherever it enters: the
 * configuration, a vehicles file or gossip. docs/fleet.md explains the keys.
 */
#ifndef EVORON_DAEMON_COMMON_VALUES_DESCRIPTION_H
#define EVORON_DAEMON_COMMON_VALUES_DESCRIPTION_H

#include <stdbool.h>
#include <stddef.h>

#include <evoron/vehicle.h>

#include "daemon/common/values/place.h"
#include "lib/base/error.h"

enum {
    ABILITIES_MAX = 8,
    ABILITY_MAX = 32, /* bytes */
};

/* Words that are compared byte for byte. Starts zeroed. */
struct abilities {
    char words[ABILITIES_MAX][ABILITY_MAX + 1]; /* in the order given, without repeats */
    size_t count;
};

/* Adds one word, which need not end in a NUL. */
bool abilities_add(struct abilities *abilities, const char *word, size_t length,
                   struct error *error);

/* Adds words that have spaces, commas or semicolons between them. */
bool abilities_parse(struct abilities *abilities, const char *text, struct error *error);

bool abilities_include(const struct abilities *abilities, const char *word);

enum description_key {
    DESCRIPTION_SPEED,
    DESCRIPTION_POWER,
    DESCRIPTION_HOTEL_LOAD,
    DESCRIPTION_TOP_SPEED,
    DESCRIPTION_EXPONENT,
    DESCRIPTION_BATTERY,
    DESCRIPTION_RESERVE,
    DESCRIPTION_HOME,
    DESCRIPTION_ABILITIES,
    DESCRIPTION_KEYS,
    DESCRIPTION_NUMBERS = DESCRIPTION_HOME, /* the keys before this one are numbers */
};

/*
 * A plain value. Zeroed, it says nothing. To fill one, give it numbers with description_set(),
 * assign its home, add its abilities, and then call description_settle().
 */
struct description {
    struct evoron_vehicle vehicle; /* valid if description_is_whole() */
    double battery;                /* watt-hours when full; 0 for none */
    double reserve;                /* percent */
    struct place home;             /* of no kind for none; not yet checked against the origin */
    struct abilities abilities;
    unsigned given; /* a bit for each number that is no default */
};

/* As in the configuration, in a file's header and in replies: "hotel_load". */
const char *description_key_name(enum description_key key);

/* Refuses a number that is out of its range. The caller adds where it stood. */
bool description_set(struct description *description, enum description_key key, double number,
                     struct error *error);

/* Checks the keys against one another, and fills in the defaults. `*fault` is a key that it has. */
bool description_settle(struct description *description, enum description_key *fault,
                        struct error *error);

/* Whether the key was given. */
bool description_has(const struct description *description, enum description_key key);

/* The number, be it given or a default. */
double description_number(const struct description *description, enum description_key key);

/* Whether the vehicle is *described*. One that is not may still have abilities. */
bool description_is_whole(const struct description *description);

/* Whether no key at all was given. */
bool description_is_empty(const struct description *description);

bool description_equal(const struct description *a, const struct description *b);

/* Only a vehicle that is in service gets water and jobs. */
enum service {
    SERVICE_IN,
    SERVICE_OUT,         /* someone took it out */
    SERVICE_LOW,         /* its charge will only just get it home */
    SERVICE_UNDESCRIBED, /* it has no description, and the swarm has */
};

const char *service_name(enum service service);

/* Reads "in" or "out", which are the states that can be set. */
bool service_parse(const char *text, enum service *service, struct error *error);

/* For a battery's charge, in percent. */
bool charge_check(double percent, struct error *error);

#endif
