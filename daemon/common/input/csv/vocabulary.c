#include "daemon/common/input/csv/vocabulary.h"

#include <math.h>
#include <stddef.h>

#include "daemon/common/values/sea.h"
#include "daemon/common/values/words.h"

#define ANGLE_WORDS "deg degs degree degrees decimal dec dd dm ddm dms min wgs wgs84 84 gps gnss in"
#define LENGTH_WORDS "local in"
#define PERCENT_WORDS "in percent pct"
#define WATER_WORDS "sea ocean water tide tidal stream flow surface mean predicted of in "
#define SPEED_WORDS WATER_WORDS "per 1"
#define COMPONENT_WORDS SPEED_WORDS " current cur velocity vel speed component"
#define BEARING_WORDS \
    WATER_WORDS "current deg degs degt degree degrees true t n north clockwise cw 0 360"

static const struct vocabulary vocabularies[COLUMN_ROLES] = {
    [COLUMN_ID] = {QUANTITY_NONE, "id name vehicle mmsi",
                   "vehicleid vehiclename vessel vesselid vesselname shipname platform platformid "
                   "drifter drifterid buoy buoyid glider target targetid targetname",
                   "", "id identifier mmsi", "name imei ptt callsign"},
    [COLUMN_TIME] = {QUANTITY_DURATION, "time timestamp date datetime basedatetime dateandtime",
                     "utc epoch",
                     "gps gnss unix posix epoch iso iso8601 8601 since 1970 in yyyy yy dd mm hh ss",
                     .hints = "time timestamp date datetime"},
    [COLUMN_LAT] = {QUANTITY_ANGLE, "lat latitude", "", "n north " ANGLE_WORDS,
                    .hints = "lat latitude"},
    [COLUMN_LON] = {QUANTITY_ANGLE, "lon longitude lng long", "", "e east 0 180 360 " ANGLE_WORDS,
                    .hints = "lon longitude lng"},
    [COLUMN_EAST] = {QUANTITY_LENGTH, "east easting", "", LENGTH_WORDS, .hints = "east easting"},
    [COLUMN_NORTH] = {QUANTITY_LENGTH, "north northing", "", LENGTH_WORDS,
                      .hints = "north northing"},
    [COLUMN_PLACE] = {QUANTITY_NONE, "wkt geometry geom thegeom wktgeom",
                      "point position location place coordinates coords", ANGLE_WORDS, .hints = ""},
    [COLUMN_TOWARD] = {QUANTITY_BEARING,
                       "toward towards direction dir cdir set directiontoward directiontowards "
                       "directionto todirection velocitytodirection directionvelocity",
                       "to bearing heading", BEARING_WORDS,
                       .hints = "toward towards direction dir"},
    [COLUMN_FLOOD_TOWARD] = {QUANTITY_BEARING, "flooddir flooddirection meanflooddir", "",
                             BEARING_WORDS, .hints = ""},
    [COLUMN_EBB_TOWARD] = {QUANTITY_BEARING, "ebbdir ebbdirection meanebbdir", "", BEARING_WORDS,
                           .hints = ""},
    [COLUMN_SPEED] = {QUANTITY_SPEED, "speed currentspeed spd cspd",
                      "velocity currentvelocity current magnitude rate drift", SPEED_WORDS,
                      .hints = "speed spd"},
    [COLUMN_SIGNED_SPEED] = {QUANTITY_SPEED, "velocitymajor majorvelocity", "", SPEED_WORDS,
                             .hints = ""},
    [COLUMN_U] = {QUANTITY_SPEED, "u uo ucur east eastward ueast ueastward eastwardu eastu",
                  "ve veast zonal", COMPONENT_WORDS, .hints = "u eastward"},
    [COLUMN_V] = {QUANTITY_SPEED, "v vo vcur north northward vnorth vnorthward northwardv northv",
                  "vn meridional", COMPONENT_WORDS, .hints = "v northward"},
    [COLUMN_VEHICLE_SPEED] = {QUANTITY_SPEED, "speed", "cruisespeed", "in per 1", .hints = ""},
    [COLUMN_POWER] = {QUANTITY_POWER, "power", "", "in", .hints = ""},
    [COLUMN_HOTEL_LOAD] = {QUANTITY_POWER, "hotelload", "hotel hotelpower", "in", .hints = ""},
    [COLUMN_TOP_SPEED] = {QUANTITY_SPEED, "topspeed", "maxspeed maximumspeed", "in per 1",
                          .hints = ""},
    [COLUMN_EXPONENT] = {QUANTITY_NONE, "exponent", "", "", .hints = ""},
    [COLUMN_BATTERY] = {QUANTITY_ENERGY, "battery", "batterycapacity capacity", "in", .hints = ""},
    [COLUMN_RESERVE] = {QUANTITY_NONE, "reserve", "", PERCENT_WORDS, .hints = ""},
    [COLUMN_HOME] = {QUANTITY_NONE, "home", "", ANGLE_WORDS, .hints = ""},
    [COLUMN_ABILITIES] = {QUANTITY_NONE, "abilities", "ability capabilities", "", .hints = ""},
    [COLUMN_HOME_LAT] = {QUANTITY_ANGLE, "homelat homelatitude", "", "n " ANGLE_WORDS, .hints = ""},
    [COLUMN_HOME_LON] = {QUANTITY_ANGLE, "homelon homelongitude homelng homelong", "",
                         "e " ANGLE_WORDS, .hints = ""},
    [COLUMN_HOME_EAST] = {QUANTITY_LENGTH, "homeeast homeeasting", "", LENGTH_WORDS, .hints = ""},
    [COLUMN_HOME_NORTH] = {QUANTITY_LENGTH, "homenorth homenorthing", "", LENGTH_WORDS,
                           .hints = ""},
    [COLUMN_CHARGE] = {QUANTITY_NONE, "charge", "soc stateofcharge", PERCENT_WORDS, .hints = ""},
    [COLUMN_WITHIN] = {QUANTITY_DURATION, "within", "", "in hh mm ss", .hints = ""},
    [COLUMN_DURATION] = {QUANTITY_DURATION, "duration", "stay dwell", "in hh mm ss", .hints = ""},
    [COLUMN_NEEDS] = {QUANTITY_NONE, "needs", "need requires abilities", "", .hints = ""},
    [COLUMN_ONLY] = {QUANTITY_NONE, "only", "onlyvehicle", "", .hints = ""},
    [COLUMN_NOTE] = {QUANTITY_NONE, "note", "notes", "", .hints = ""},
};

const struct vocabulary *vocabulary_of(enum column_role role)
{
    return &vocabularies[role];
}

bool vocabulary_is_diverting(const char *word)
{
    return words_include("error err accuracy uncertainty precision sigma std stdev sd quality qc "
                         "flag max maximum minimum delta diff offset origin zone elapsed "
                         "wind gust wave swell sound magnetic mag",
                         word);
}

struct unit {
    const char *names;
    double size;
};

static const struct unit lengths[] = {
    {"m metre metres meter meters", 1},
    {"km kilometre kilometres kilometer kilometers", 1000},
    {"cm centimetre centimetres centimeter centimeters", 0.01},
    {"mm", 0.001},
    {"ft feet", 0.3048},
    {"yd yards", 0.9144},
    {"nm nmi", 1852},
    {NULL, 0},
};

static const struct unit angles[] = {{"rad radians", 180 / M_PI}, {NULL, 0}};

static const struct unit durations[] = {
    {"s sec secs seconds", 1}, {"ms millis milliseconds", 1e-3},
    {"us microseconds", 1e-6}, {"ns nanoseconds", 1e-9},
    {"min minutes", 60},       {"h hours", 3600},
    {"days", 86400},           {NULL, 0},
};

static const struct unit speeds[] = {
    {"ms mps msec", 1},
    {"cms cmps cmsec", 0.01},
    {"mms mmps mmsec", 0.001},
    {"kn kt kts knot knots", SEA_KNOT},
    {"kmh kph kmph", 1000.0 / 3600},
    {"fps", 0.3048},
    {"mph", 0.44704},
    {NULL, 0},
};

static const struct unit powers[] = {{"w watt watts", 1}, {"kw", 1000}, {NULL, 0}};

static const struct unit energies[] = {{"wh", 1}, {"kwh", 1000}, {NULL, 0}};

static const struct unit periods[] = {
    {"s sec second", 1}, {"min minute", 60}, {"h hr hour", 3600}, {"d day", 86400}, {NULL, 0},
};

bool vocabulary_find_unit(enum quantity quantity, const char *word, double *size)
{
    static const struct unit *const tables[] = {
        [QUANTITY_DURATION] = durations, [QUANTITY_ANGLE] = angles,   [QUANTITY_BEARING] = angles,
        [QUANTITY_LENGTH] = lengths,     [QUANTITY_SPEED] = speeds,   [QUANTITY_POWER] = powers,
        [QUANTITY_ENERGY] = energies,    [QUANTITY_PERIOD] = periods,
    };
    for (const struct unit *unit = tables[quantity]; unit && unit->names; unit++) {
        if (words_include(unit->names, word)) {
            *size = unit->size;
            return true;
        }
    }
    return false;
}
