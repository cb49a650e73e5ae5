/* A YAML file as libyaml's tree, with its syntax errors put in plain words. */
#ifndef EVORON_DAEMON_COMMON_INPUT_CONFIG_DOCUMENT_H
#define EVORON_DAEMON_COMMON_INPUT_CONFIG_DOCUMENT_H

#include <stdbool.h>
#include <stddef.h>
#include <yaml.h>

#include "daemon/common/values/reporter.h"
#include "lib/base/error.h"

enum {
    DOCUMENT_DEPTH_MAX = 16,
    DOCUMENT_ANCHORS_MAX = 64,
};

/*
 * Reads a file of at most `limit` bytes; after success, call yaml_document_delete. An alias shares
 * its anchor's node and may lead back to itself, so walk the tree by what is expected in it.
 */
bool document_read(yaml_document_t *document, const char *path, size_t limit,
                   const struct reporter *reporter, struct error *error);

#endif
