#include "daemon/common/render/formats/rows.h"

#include <math.h>
#include <string.h>

#include "daemon/common/render/text/styled.h"
#include "daemon/common/render/tree.h"
#include "daemon/common/values/description.h"
#include "daemon/common/values/words.h"

void rows_csv_text(FILE *out, const char *text, bool hides_controls)
{
    size_t length = strlen(text);
    bool quoted =
        strpbrk(text, ",;\"\t\r\n") || (length > 0 && (*text == ' ' || text[length - 1] == ' '));
    if (quoted)
        putc('"', out);
    if (words_start_a_formula(text))
        putc('\'', out);
    while (*text) {
        size_t plain = strcspn(text, "\"");
        if (hides_controls)
            styled_write((struct styled_stream){.file = out}, STYLE_PLAIN, text, plain);
        else
            fwrite(text, 1, plain, out);
        for (text += plain; *text == '"'; text++)
            fputs("\"\"", out);
    }
    fputs(quoted ? "\"," : ",", out);
}

static void print_number(FILE *out, double number)
{
    if (isfinite(number))
        fprintf(out, "%.10g", number);
    putc(',', out);
}

void rows_csv_heading(FILE *out)
{
    fputs("id,owner,energy,time,heading,speed,inside\n", out);
}

void rows_csv_target(FILE *out, const struct evoron_value *target, bool hides_controls)
{
    rows_csv_text(out, tree_id(target), hides_controls);
    rows_csv_text(out, tree_text(target, "owner"), hides_controls);
    print_number(out, tree_number(target, "energy"));
    print_number(out, tree_number(target, "time"));
    print_number(out, tree_number(target, "heading"));
    print_number(out, tree_number(target, "speed"));
    fputs(tree_flag(target, "inside") ? "true\n" : "false\n", out);
}

static void print_needs(FILE *out, const struct evoron_value *needs, bool hides_controls)
{
    char words[ABILITIES_MAX * (ABILITY_MAX + 1)] = "";
    TREE_EACH (word, needs) {
        size_t used = strlen(words);
        snprintf(words + used, sizeof words - used, "%s%s", used ? " " : "", tree_id(word.value));
    }
    rows_csv_text(out, words, hides_controls);
}

/* The fewest with which the degrees read back as the same millimetres, and so as the same job. */
static int count_decimals(const struct evoron_value *point, const struct plane *plane)
{
    enum { MOST = 9 };
    for (int decimals = 1; decimals < MOST; decimals++) {
        double scale = pow(10, decimals);
        const struct place place = {PLACE_GEOGRAPHIC,
                                    .lat = round(tree_number(point, "lat") * scale) / scale,
                                    .lon = round(tree_number(point, "lon") * scale) / scale};
        struct evoron_position read;
        if (plane_locate(plane, &place, &read, &(struct error){0}) &&
            read.east == round(tree_number(point, "east") * 1000) &&
            read.north == round(tree_number(point, "north") * 1000))
            return decimals;
    }
    return MOST;
}

void rows_csv_jobs(FILE *out, const struct evoron_value *reply, const struct plane *plane,
                   bool hides_controls)
{
    const struct evoron_value *jobs = tree_get(reply, "jobs");
    bool has_origin = plane->origin.kind != PLACE_NONE;
    const char *first = has_origin ? "lat" : "east", *second = has_origin ? "lon" : "north";
    fprintf(out,
            "id,%s,%s,within,duration,needs,only,note,state,vehicle,result,reason,age,eta,late\n",
            first, second);
    TREE_EACH (job, jobs) {
        const struct evoron_value *position = tree_get(job.value, "position");
        int decimals = has_origin ? count_decimals(position, plane) : 3;
        rows_csv_text(out, tree_id(job.value), hides_controls);
        fprintf(out, "%.*f,%.*f,", decimals, tree_number(position, first), decimals,
                tree_number(position, second));
        print_number(out, round(tree_number(job.value, "within")));
        print_number(out, tree_number(job.value, "duration"));
        print_needs(out, tree_get(job.value, "needs"), hides_controls);
        static const char *const TEXTS[] = {"only", "note", "state", "vehicle", "result", "reason"};
        for (size_t i = 0; i < sizeof TEXTS / sizeof *TEXTS; i++)
            rows_csv_text(out, tree_text(job.value, TEXTS[i]), hides_controls);
        print_number(out, round(tree_number(job.value, "age")));
        print_number(out, round(tree_number(job.value, "eta")));
        fputs(tree_flag(job.value, "late") ? "true\n" : "false\n", out);
    }
}

void rows_tsv_neighbours(FILE *out, const struct evoron_value *vehicle)
{
    const struct evoron_value *neighbours = tree_get(vehicle, "neighbours");
    fputs(tree_id(vehicle), out);
    TREE_EACH (neighbour, neighbours)
        fprintf(out, "\t%s", tree_id(neighbour.value));
    putc('\n', out);
}

void rows_tsv_partition(FILE *out, const struct evoron_value *reply)
{
    const struct evoron_value *cells = tree_get(reply, "cells");
    TREE_EACH (cell, cells)
        rows_tsv_neighbours(out, cell.value);
}

void rows_tsv_positions(FILE *out, const struct evoron_value *reply)
{
    const struct evoron_value *origin = tree_get(reply, "origin");
    const struct evoron_value *vehicles = tree_get(reply, "vehicles");
    if (origin)
        fprintf(out, "origin\t%.15g\t%.15g\n", tree_number(origin, "lat"),
                tree_number(origin, "lon"));
    else
        fputs("origin\n", out);
    TREE_EACH (vehicle, vehicles) {
        struct evoron_point at = tree_point(tree_get(vehicle.value, "position"));
        fprintf(out, "%s\t%.3f\t%.3f\n", tree_id(vehicle.value), at.east, at.north);
    }
}

static void print_field(FILE *out, double number, int decimals)
{
    putc('\t', out);
    if (isfinite(number))
        fprintf(out, "%.*f", decimals, number);
}

void rows_tsv_lost(FILE *out, const struct evoron_value *reply)
{
    const struct evoron_value *vehicles = tree_get(reply, "vehicles");
    TREE_EACH (vehicle, vehicles) {
        const struct evoron_value *position = tree_get(vehicle.value, "position");
        fprintf(out, "%s\t%s", tree_id(vehicle.value), tree_text(vehicle.value, "state"));
        print_field(out, tree_number(vehicle.value, "age"), 1);
        print_field(out, tree_number(position, "east"), 3);
        print_field(out, tree_number(position, "north"), 3);
        print_field(out, tree_number(position, "lat"), 8);
        print_field(out, tree_number(position, "lon"), 8);
        putc('\n', out);
    }
}
