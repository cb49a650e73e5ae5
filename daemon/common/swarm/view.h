/*
 * What one vehicle knows of the swarm: the members, their positions, and the settings. Queries are
 * answered from it (query.h). It does no I/O and reads no clock: times are seconds on any steady
 * clock of the caller's. Use a view from one thread at a time, since answering fills its caches.
 */
#ifndef EVORON_DAEMON_COMMON_SWARM_VIEW_H
#define EVORON_DAEMON_COMMON_SWARM_VIEW_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include <evoron/evoron.h>

#include "daemon/common/swarm/scene/roster.h"
#include "daemon/common/swarm/scene/view_settings.h"
#include "daemon/common/values/fleet.h"
#include "daemon/common/values/plane.h"
#include "lib/base/error.h"

enum { VIEW_VEHICLES_MAX = FLEET_VEHICLES_MAX };

struct engine;
struct view;

/*
 * The own vehicle starts as the only member, without a position. A NULL `own_id` makes the view of
 * a fleet file, which has no own vehicle. Returns NULL for what view_configure() refuses.
 */
struct view *view_create(const char *own_id, const char *swarm, const struct plane *plane,
                         const struct view_settings *settings, struct error *error);

/* A copy for another thread to answer from, which may outlive the view. O(n), without geometry. */
struct view *view_snapshot(const struct view *view, struct error *error);

/* Accepts NULL. */
void view_destroy(struct view *view);

const struct plane *view_plane(const struct view *view);
const struct view_settings *view_settings(const struct view *view);

/* For queries. It and its scene last until the view is next configured. */
struct engine *view_engine(const struct view *view);

/*
 * To change one setting, copy view_settings() and edit the copy. Refuses, as a bad request, what
 * the engine cannot work with, such as straight trips through a flow that outruns the vehicle
 * under the time metric. A failure changes nothing.
 */
bool view_configure(struct view *view, const struct view_settings *settings, struct error *error);

/* What view_configure() would say, short of running out of memory. */
bool view_check_settings(const struct view_settings *settings, struct error *error);

/*
 * Checks the settings, and adds what their engine needs. It can take seconds, and any thread may
 * call it. Call it once for each new area, currents, routes or resolution, and when a swarm without
 * a grid becomes described; the caller releases the settings, whatever the outcome.
 */
bool view_prepare_settings(struct view_settings *settings, struct error *error);

/*
 * Whether the currents can serve at the date: it lies within their file, and the engine can work
 * with the flow of that minute. A view takes such settings all the same, and does its best.
 */
bool view_check_date(const struct view_settings *settings, struct error *error);

/* About the most bytes that one query can take, with settings that have been prepared. */
double view_memory_needed(const struct view_settings *settings);

/* The flow in force at the own vehicle, or else at the origin. */
struct view_flow view_flow(const struct view *view);

/* Has long work reported to `progress`, which must outlast the view. Snapshots do not report. */
void view_report_progress(struct view *view, const struct evoron_progress *progress);

/*
 * Adds the vehicle, or replaces what is known of it; the own vehicle too. It copies the
 * description. Only a position, service or description that differs costs any geometry. Refuses, as
 * too large, a position beyond 500 km or one vehicle too many. A failure changes nothing.
 */
bool view_put(struct view *view, const struct view_vehicle *vehicle, struct error *error);

/* Cannot fail. Does nothing for an unknown id, or for the own. */
void view_remove(struct view *view, const char *id);

/* NULL if unknown. The result lasts until the view next changes. */
const struct view_vehicle *view_find(const struct view *view, const char *id);

/* Warns of the vehicles that a described swarm leaves out, as `status` does. */
void view_list_warnings(const struct view *view, const struct reporter *reporter);

/* The service in effect, of a vehicle that is known. */
enum service view_service(const struct view *view, const char *id);

/*
 * The percent that the own vehicle needs, to get home with its reserve. It marches, so ask a
 * snapshot. It is NAN without a battery or a position, and INFINITY if there is no way home now.
 */
bool view_charge_needed(struct view *view, double *percent, struct error *error);

/*
 * Calls `visit` for each peer whose cell can depend on the own position, as the engine judges.
 * `visit` must not change the view.
 */
void view_visit_dependants(struct view *view, void (*visit)(void *context, const char *id),
                           void *context);

/* Changes whenever the dependants may have. */
uint64_t view_dependants_revision(const struct view *view);

/*
 * An engine may learn the dependants only from the own cell. This gives the seconds that may pass
 * after they last changed, before someone should ask a snapshot for that cell. It is INFINITY
 * while they are up to date.
 */
double view_dependants_patience(const struct view *view);

/* The least seconds between own cells that are built for subscribers. */
double view_cell_spacing(const struct view *view);

/*
 * Changes whenever the own `cell` reply may have: by the dependants, the own position, the
 * settings, the box or the number of members. The reply holds no times, so equal bytes mean no
 * change.
 */
uint64_t view_cell_revision(struct view *view);

#endif
