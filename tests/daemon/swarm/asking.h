/* Sets up views and asks them things, in few words. Whatever goes wrong fails the test. */
#ifndef EVORON_TESTS_DAEMON_SWARM_ASKING_H
#define EVORON_TESTS_DAEMON_SWARM_ASKING_H

#include "daemon/common/swarm/query/query.h"
#include "tests/support/random.h"
#include "tests/support/suite.h"

/* The time at which every question is asked. Positions date from 0. */
#define NOW 10.0

/* The paper's metric, in a flow toward the east; and the other ways to cost a trip. */
#define PAPER ((struct view_settings){.flow = {.speed = 0.5, .toward = 90}})

enum { METRIC_COUNT = 4 };

/* The paper's, a hotel load, time, and slack water. */
struct view_settings metric_settings(int metric, double toward);

struct plane plane_at(double lat, double lon);

/* A NULL id makes a fleet file's view. These have no origin, unless given a plane. */
struct view *view_of(const char *own_id, struct view_settings settings);
struct view *view_on(struct plane plane, const char *own_id, struct view_settings settings);

void put(struct view *view, const char *id, double east, double north);
/* The id is "v" and the number, in five digits. */
void put_numbered(struct view *view, unsigned number, double east, double north);
void put_unplaced(struct view *view, const char *id);
/* Numbered from 0, in a square that reaches `reach` metres each way from the origin. */
void scatter(struct view *view, unsigned count, double reach, struct random *random);

/*
 * The params are JSON with single quotes, as a printf format. Values last until forget_answers(),
 * and an error until the next refusal.
 */
const struct evoron_value *params_of(const char *format, ...) __attribute__((format(printf, 1, 2)));
const struct evoron_value *ask(struct view *view, const char *method,
                               const struct evoron_value *params);
const struct error *refusal(struct view *view, const char *method,
                            const struct evoron_value *params);
const struct evoron_value *decoded(const struct writer *writer);
void forget_answers(void);

/* Follows a path such as "cells.0.area", which must exist. */
const struct evoron_value *at(const struct evoron_value *value, const char *path);
double number_at(const struct evoron_value *value, const char *path);
const char *text_at(const struct evoron_value *value, const char *path);
size_t count_at(const struct evoron_value *value, const char *path);
bool is_null_at(const struct evoron_value *value, const char *path);

struct words {
    char text[2048];
};

/* With spaces between: a list's texts, the ids of a list's maps, or a map's keys. */
struct words words_at(const struct evoron_value *value, const char *path);
#define assert_words(value, path, expected)         \
    do {                                            \
        struct words found = words_at(value, path); \
        ck_assert_str_eq(found.text, expected);     \
    } while (0)

/* The item of a list that is that text, or a map with that id; NULL if there is none. */
const struct evoron_value *find_id(const struct evoron_value *list, const char *id);

bool is_same_tree(const struct evoron_value *a, const struct evoron_value *b);

#endif
