/*
 * The file state.db, in SQLite. Every call may block, so none is for the loop's thread.
 *
 * The daemon's clock starts anew at each boot, and the date may be wrong. So the file has a clock
 * of its own, which only goes forward. Each write notes what all three show, and from that the next
 * run works out how much time has passed.
 */
#ifndef EVORON_DAEMON_EVOROND_STATE_DATABASE_H
#define EVORON_DAEMON_EVOROND_STATE_DATABASE_H

#include "daemon/evorond/state/records.h"
#include "lib/base/error.h"

struct database;

/*
 * Makes the folder and the file if need be, and adds every record to `found`, the oldest first.
 * Returns NULL for a file that is damaged, of a newer release or another daemon's, and leaves it
 * be.
 */
struct database *database_open(const char *folder, struct records *found, struct error *error);

/* Writes all or none, and returns once they would survive a power cut. Close it after a failure. */
bool database_write(struct database *database, const struct records *changes, struct error *error);

/* Accepts NULL. */
void database_close(struct database *database);

#endif
