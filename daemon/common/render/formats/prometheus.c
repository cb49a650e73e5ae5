#include "daemon/common/render/formats/prometheus.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

#include "daemon/common/render/tree.h"

static void introduce_gauge(FILE *out, const char *name, const char *help)
{
    fprintf(out, "# HELP evoron_%s %s\n# TYPE evoron_%s gauge\n", name, help, name);
}

static void print_gauge(FILE *out, const char *name, const char *help, double value)
{
    if (!isfinite(value))
        return;
    introduce_gauge(out, name, help);
    fprintf(out, "evoron_%s %.15g\n", name, value);
}

static void print_label(FILE *out, const char *before, const char *name, const char *value)
{
    fprintf(out, "%s%s=\"", before, name);
    for (; *value; value++) {
        if (strchr("\\\"\n", *value))
            putc('\\', out);
        putc(*value == '\n' ? 'n' : *value, out);
    }
    putc('"', out);
}

static void print_identity(FILE *out, const struct evoron_value *status)
{
    introduce_gauge(out, "info", "Always 1. Its labels say who answers.");
    print_label(out, "evoron_info{", "id", tree_id(status));
    print_label(out, ",", "swarm", tree_text(status, "swarm"));
    print_label(out, ",", "version", tree_text(status, "version"));
    print_label(out, ",", "engine", tree_text(status, "engine"));
    fputs("} 1\n", out);
}

static void print_peer_ages(FILE *out, const struct evoron_value *peers)
{
    static const char NAME[] = "peer_position_age_seconds";
    bool is_introduced = false;
    TREE_EACH (peer, peers) {
        if (!tree_get(peer.value, "age"))
            continue;
        if (!is_introduced)
            introduce_gauge(out, NAME, "The time since a peer's latest fix.");
        is_introduced = true;
        fprintf(out, "evoron_%s", NAME);
        print_label(out, "{", "id", tree_id(peer.value));
        fprintf(out, "} %.15g\n", tree_number(peer.value, "age"));
    }
}

static void print_jobs(FILE *out, const struct evoron_value *counts)
{
    if (evoron_value_count(counts) > 0)
        introduce_gauge(out, "jobs", "The jobs that this vehicle knows, by state.");
    TREE_EACH (count, counts) {
        const char *state = evoron_value_key(counts, count.index);
        print_label(out, "evoron_jobs{", "state", state ? state : "");
        fprintf(out, "} %" PRId64 "\n", evoron_value_integer(count.value));
    }
}

/* The daemon names its counters, and a later one may have more. */
static void print_counters(FILE *out, const struct evoron_value *counters)
{
    TREE_EACH (counter, counters) {
        const char *name = evoron_value_key(counters, counter.index);
        if (!name || name[strspn(name, "abcdefghijklmnopqrstuvwxyz0123456789_")] != '\0')
            continue;
        fprintf(out,
                "# HELP evoron_%s_total The counter %s of status, since the daemon started.\n"
                "# TYPE evoron_%s_total counter\nevoron_%s_total %" PRId64 "\n",
                name, name, name, name, evoron_value_integer(counter.value));
    }
}

void prometheus_print(FILE *out, const struct prometheus_subject *subject)
{
    const struct evoron_value *status = subject->status;
    print_gauge(out, "up", "Whether the daemon answers.", status != NULL);
    if (!status)
        return;
    print_identity(out, status);
    print_gauge(out, "members", "Live vehicles, this one included.",
                tree_number(status, "members"));
    print_gauge(out, "warnings", "How many warnings status lists.",
                (double)evoron_value_count(tree_get(status, "warnings")));
    print_gauge(out, "cell_area_square_meters", "This vehicle's share of the water.",
                tree_number(subject->cell, "area"));
    print_gauge(out, "position_age_seconds", "The time since this vehicle's latest fix.",
                tree_number(subject->position, "age"));
    print_gauge(out, "charge_ratio", "What is left in this vehicle's battery, from 0 to 1.",
                tree_number(subject->vehicle, "charge") / 100);
    print_peer_ages(out, tree_get(subject->peers, "peers"));
    print_jobs(out, tree_get(status, "jobs"));
    print_counters(out, tree_get(status, "counters"));
}
