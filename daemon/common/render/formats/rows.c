#include "daemon/common/render/formats/rows.h"

#include <math.h>
#include <string.h>

#include "daemon/common/render/text/styled.h"
#include "daemon/common/render/tree.h"

/* A spreadsheet would run it as a formula. Some skip white space before they look. */
static bool starts_a_formula(const char *text)
{
    char first = text[strspn(text, " \t\r\n")];
    return first != '\0' && strchr("=+-@", first);
}

static void print_id(FILE *out, const char *id, bool hides_controls)
{
    size_t length = strlen(id);
    bool quoted =
        strpbrk(id, ",;\"\t\r\n") || (length > 0 && (*id == ' ' || id[length - 1] == ' '));
    if (quoted)
        putc('"', out);
    if (starts_a_formula(id))
        putc('\'', out);
    while (*id) {
        size_t plain = strcspn(id, "\"");
        if (hides_controls)
            styled_write((struct styled_stream){.file = out}, STYLE_PLAIN, id, plain);
        else
            fwrite(id, 1, plain, out);
        for (id += plain; *id == '"'; id++)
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

void csv_print_heading(FILE *out)
{
    fputs("id,owner,energy,time,heading,speed,inside\n", out);
}

void csv_print_target(FILE *out, const struct evoron_value *target, bool hides_controls)
{
    print_id(out, tree_id(target), hides_controls);
    print_id(out, tree_text(target, "owner"), hides_controls);
    print_number(out, tree_number(target, "energy"));
    print_number(out, tree_number(target, "time"));
    print_number(out, tree_number(target, "heading"));
    print_number(out, tree_number(target, "speed"));
    fputs(evoron_value_bool(tree_get(target, "inside")) ? "true\n" : "false\n", out);
}
