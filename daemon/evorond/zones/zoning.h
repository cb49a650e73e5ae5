/*
 * The swarm's zones, as entries of the store. Of the entries with one id the latest counts, and
 * opening a zone is one more entry, without a polygon. docs/protocol.md has their form.
 */
#ifndef EVORON_DAEMON_EVOROND_ZONES_ZONING_H
#define EVORON_DAEMON_EVOROND_ZONES_ZONING_H

#include "daemon/common/swarm/area/zones.h"
#include "daemon/evorond/service/log.h"
#include "daemon/evorond/service/setup.h"
#include "daemon/evorond/state/saver.h"

/* Set the first three members, and zero the rest. */
struct zoning {
    struct saver *saver;
    const struct setup *setup; /* the one in force */
    struct log *log;

    struct zones *zones;  /* NULL while there have been none */
    uint64_t edition;     /* the store's, when it was last looked through */
    uint64_t fingerprint; /* of its zones' entries then */
    int64_t next_end;     /* of a zone */

    size_t unsaved;       /* changes that the saver has yet to finish */
    struct error failure; /* of one of them, since there last were none */
};

/* After the saver has been freed. */
void zoning_free(struct zoning *zoning);

/* Brings `zones` up to date, and returns whether it is another. Cheap unless the store changed. */
bool zoning_update(struct zoning *zoning, int64_t now);

/* Each checks a request's params, and has the saver save the change. */
bool zoning_add(struct zoning *zoning, const struct evoron_value *params, int64_t now,
                struct error *error);
bool zoning_remove(struct zoning *zoning, const struct evoron_value *params, int64_t now,
                   struct error *error);

#endif
