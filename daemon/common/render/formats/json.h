/* A reply's tree as compact JSON, written as it is walked. */
#ifndef EVORON_DAEMON_COMMON_RENDER_FORMATS_JSON_H
#define EVORON_DAEMON_COMMON_RENDER_FORMATS_JSON_H

#include <stdbool.h>
#include <stdio.h>

#include <evoron/client.h>

#include "lib/base/error.h"
#include "proto/tree/writer.h"

/* Numbers read back to the same bits. One that is not finite becomes null. */
bool json_print(FILE *out, const struct evoron_value *value, struct error *error);
bool json_print_line(FILE *out, const struct evoron_value *value, struct error *error);

/* Prints the tree that a writer holds. */
bool json_print_written(FILE *out, const struct writer *writer, struct error *error);

/* NULL becomes null, and so does text that is not UTF-8 or finds no memory. */
void json_print_text(FILE *out, const char *text);

/* Prints {code, message}, as the socket words a refusal. */
void json_print_failure(FILE *out, const char *code, const char *message);

/* Prints the event's map on one line, with `event` added. */
bool json_print_event(FILE *out, const struct evoron_message *event, struct error *error);

#endif
