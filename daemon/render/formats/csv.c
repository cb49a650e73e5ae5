#include "daemon/render/formats/csv.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "daemon/evoronctl/invocation/terminal.h"
#include "daemon/render/reply/tree.h"

/* A spreadsheet would run it as a formula. Some skip white space before they look. */
static bool starts_a_formula(const char *text)
{
    char first = text[strspn(text, " \t\r\n")];
    return first != '\0' && strchr("=+-@", first);
}

static void print_id(const char *id, bool on_terminal)
{
    size_t length = strlen(id);
    bool quoted =
        strpbrk(id, ",;\"\t\r\n") || (length > 0 && (*id == ' ' || id[length - 1] == ' '));
    if (quoted)
        putchar('"');
    if (starts_a_formula(id))
        putchar('\'');
    while (*id) {
        size_t plain = strcspn(id, "\"");
        if (on_terminal)
            terminal_write(stdout, STYLE_PLAIN, id, plain);
        else
            fwrite(id, 1, plain, stdout);
        for (id += plain; *id == '"'; id++)
            fputs("\"\"", stdout);
    }
    fputs(quoted ? "\"," : ",", stdout);
}

static void print_number(double number)
{
    if (isfinite(number))
        printf("%.10g", number);
    putchar(',');
}

void csv_print_heading(void)
{
    puts("id,owner,energy,time,heading,speed,inside");
}

void csv_print_target(const struct evoron_value *target, bool on_terminal)
{
    print_id(tree_id(target), on_terminal);
    print_id(tree_text(target, "owner"), on_terminal);
    print_number(tree_number(target, "energy"));
    print_number(tree_number(target, "time"));
    print_number(tree_number(target, "heading"));
    print_number(tree_number(target, "speed"));
    puts(evoron_value_bool(tree_get(target, "inside")) ? "true" : "false");
}
