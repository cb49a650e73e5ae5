/* Jobs, in a list and one at a time. */
#include <math.h>
#include <string.h>

#include "daemon/common/render/reports/report.h"
#include "daemon/common/render/text/listing.h"
#include "daemon/common/render/text/units.h"
#include "daemon/common/render/tree.h"
#include "daemon/common/values/job.h"

enum { IDS_SHOWN = 6 };

/* A tab or a line break would pass for the listing's own. */
static void add_text(struct listing *listing, const char *text)
{
    for (size_t plain; *text; text += plain + (text[plain] != '\0')) {
        plain = strcspn(text, "\t\r\n");
        listing_add(listing, "%.*s%s", (int)plain, text, text[plain] ? " " : "");
    }
}

static bool is_in_state(const struct evoron_value *job, enum job_state state)
{
    return strcmp(tree_text(job, "state"), job_state_name(state)) == 0;
}

static struct phrase deadline_of(const struct evoron_value *job)
{
    double within = tree_number(job, "within");
    const char *late = tree_flag(job, "late") ? ", late" : "";
    if (isnan(within))
        return units_phrase("-");
    return units_phrase(within < 0 ? "%s ago%s" : "in %s%s", units_duration(fabs(within)).text,
                        late);
}

static const char *or_dash(const char *text)
{
    return *text ? text : "-";
}

/* Quoted, since a slip in one, or another letter case, is the likely cause. */
static void add_needs(struct listing *listing, const struct evoron_value *needs)
{
    TREE_EACH (need, needs)
        listing_add(listing, " %s", words_quote(evoron_value_text(need.value)).text);
}

static void add_job_row(struct listing *listing, const struct evoron_value *job)
{
    listing_add(listing, "%s\t%s\t%s\t%s\t%s\t%s\t", tree_id(job), tree_text(job, "state"),
                or_dash(tree_text(job, "vehicle")), units_duration(tree_number(job, "eta")).text,
                deadline_of(job).text, units_place(tree_get(job, "position")).text);
    const char *text = tree_text(job, tree_get(job, "result") ? "result" : "note");
    if (tree_get(job, "reason")) {
        listing_add(listing, "waits: %s", units_reason(tree_text(job, "reason")));
        if (strcmp(tree_text(job, "reason"), job_reason_name(JOB_REASON_ABILITY)) == 0)
            add_needs(listing, tree_get(job, "needs"));
        listing_add(listing, "%s", *text ? "; " : "");
    }
    add_text(listing, text);
    listing_add(listing, "\n");
}

bool report_jobs(struct styled_stream out, const struct evoron_value *reply, struct error *error)
{
    const struct evoron_value *jobs = tree_get(reply, "jobs");
    if (evoron_value_count(jobs) == 0) {
        fputs("No jobs.\n", out.file);
        return true;
    }
    struct listing listing;
    listing_begin(&listing, out, "ID\tSTATE\tVEHICLE\tARRIVAL\tDEADLINE\tPLACE\tREMARK", "<<<><<<");
    TREE_EACH (job, jobs)
        add_job_row(&listing, job.value);
    return listing_end(&listing, error);
}

bool report_added_jobs(struct styled_stream out, const struct evoron_value *reply,
                       struct error *error)
{
    const struct evoron_value *jobs = tree_get(reply, "jobs");
    struct listing listing;
    listing_begin_fields(&listing, out);
    listing_add(&listing, "Added %s", units_count((double)evoron_value_count(jobs), "job").text);
    TREE_EACH (job, jobs)
        if (job.index < IDS_SHOWN)
            listing_add(&listing, "%s%s", job.index > 0 ? ", " : ": ", tree_id(job.value));
    listing_add(&listing, evoron_value_count(jobs) > IDS_SHOWN ? ", ...\n" : "\n");
    size_t finished = 0;
    TREE_EACH (job, jobs)
        finished += is_in_state(job.value, JOB_DONE) || is_in_state(job.value, JOB_CANCELLED);
    if (finished > 0)
        listing_add(&listing, "%s had been finished before. To do a job again, give it a new id.\n",
                    units_count((double)finished, "job").text);
    if (!tree_flag(reply, "stored"))
        listing_add(&listing, "This vehicle keeps jobs in memory only: it has no state_dir.\n");
    return listing_end(&listing, error);
}

static void add_text_field(struct listing *listing, const struct evoron_value *job, const char *key)
{
    if (!*tree_text(job, key))
        return;
    listing_add(listing, "  %s\t", key);
    add_text(listing, tree_text(job, key));
    listing_add(listing, "\n");
}

bool report_job(struct styled_stream out, const struct evoron_value *job, struct error *error)
{
    struct listing listing;
    listing_begin_fields(&listing, out);
    listing_add(&listing, "Job %s is %s", tree_id(job), tree_text(job, "state"));
    if (tree_get(job, "vehicle") && !is_in_state(job, JOB_CANCELLED))
        listing_add(&listing, is_in_state(job, JOB_OPEN) ? ", and planned for %s" : " by %s",
                    tree_text(job, "vehicle"));
    listing_add(&listing, "\n  place\t%s\n", units_place(tree_get(job, "position")).text);
    if (tree_get(job, "within"))
        listing_add(&listing, "  deadline\t%s\n", deadline_of(job).text);
    if (tree_number(job, "duration") > 0)
        listing_add(&listing, "  stay\t%s\n", units_duration(tree_number(job, "duration")).text);
    if (evoron_value_count(tree_get(job, "needs")) > 0) {
        listing_add(&listing, "  needs\t");
        listing_add_ids(&listing, tree_get(job, "needs"));
    }
    add_text_field(&listing, job, "note");
    add_text_field(&listing, job, "result");
    if (tree_get(job, "reason"))
        listing_add(&listing, "  waits\t%s\n", units_reason(tree_text(job, "reason")));
    return listing_end(&listing, error);
}

bool report_taken_job(struct styled_stream out, const struct evoron_value *reply,
                      struct error *error)
{
    const struct evoron_value *job = tree_get(reply, "job"), *trip = tree_get(reply, "trip");
    if (!job)
        fputs("There is no job for this vehicle now.\n", out.file);
    else if (!report_job(out, job, error) || (trip && !report_trip(out, trip, error)))
        return false;
    else if (!trip)
        fputs("No route leads there now.\n", out.file);
    if (tree_flag(reply, "go_home"))
        fputs("It is short of charge, and should go home: see evoronctl trip --home.\n", out.file);
    return true;
}
