#include "daemon/render/formats/dot.h"

#include <stdio.h>

#include "daemon/render/reply/tree.h"

enum role {
    AS_NAME,
    AS_LABEL, /* in which Graphviz would also expand HTML entities */
};

static void print_quoted(const char *text, enum role role)
{
    putchar('"');
    for (; *text; text++) {
        if (*text == '"' || *text == '\\')
            putchar('\\');
        putchar(*text);
        if (*text == '&' && role == AS_LABEL)
            fputs("amp;", stdout);
    }
    putchar('"');
}

void dot_print_graph(const struct evoron_value *graph)
{
    const struct evoron_value *vertices = tree_get(graph, "vertices");
    const struct evoron_value *edges = tree_get(graph, "edges");
    fputs("digraph dominance {\n    label=\"Dominance graph of \" + ", stdout);
    print_quoted(tree_id(graph), AS_LABEL);
    fputs(";\n    node [fontname=\"sans-serif\", fillcolor=\"#f9d48b\"];\n", stdout);

    TREE_EACH (vertex, vertices) {
        size_t index;
        const char *id = tree_id(vertex.value);
        fputs("    ", stdout);
        print_quoted(id, AS_NAME);
        fputs(" [label=", stdout);
        print_quoted(id, AS_LABEL);
        puts(tree_find(tree_get(graph, "roots"), id, &index) ? ", style=filled];" : "];");
    }
    TREE_EACH (edge, edges) {
        fputs("    ", stdout);
        print_quoted(tree_id(evoron_value_at(edge.value, 0)), AS_NAME);
        fputs(" -> ", stdout);
        print_quoted(tree_id(evoron_value_at(edge.value, 1)), AS_NAME);
        puts(";");
    }
    puts("}");
}
