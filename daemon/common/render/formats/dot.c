#include "daemon/common/render/formats/dot.h"

#include "daemon/common/render/tree.h"

enum dot_use {
    AS_NAME,
    AS_LABEL, /* in which Graphviz would also expand HTML entities */
};

static void print_quoted(FILE *out, const char *text, enum dot_use use)
{
    putc('"', out);
    for (; *text; text++) {
        if (*text == '"' || *text == '\\')
            putc('\\', out);
        putc(*text, out);
        if (*text == '&' && use == AS_LABEL)
            fputs("amp;", out);
    }
    putc('"', out);
}

void dot_print_graph(FILE *out, const struct evoron_value *graph)
{
    const struct evoron_value *vertices = tree_get(graph, "vertices");
    const struct evoron_value *edges = tree_get(graph, "edges");
    fputs("digraph dominance {\n    label=\"Dominance graph of \" + ", out);
    print_quoted(out, tree_id(graph), AS_LABEL);
    fputs(";\n    node [fontname=\"sans-serif\", fillcolor=\"#f9d48b\"];\n", out);

    TREE_EACH (vertex, vertices) {
        size_t index;
        const char *id = tree_id(vertex.value);
        fputs("    ", out);
        print_quoted(out, id, AS_NAME);
        fputs(" [label=", out);
        print_quoted(out, id, AS_LABEL);
        fputs(tree_find(tree_get(graph, "roots"), id, &index) ? ", style=filled];\n" : "];\n", out);
    }
    TREE_EACH (edge, edges) {
        fputs("    ", out);
        print_quoted(out, tree_id(evoron_value_at(edge.value, 0)), AS_NAME);
        fputs(" -> ", out);
        print_quoted(out, tree_id(evoron_value_at(edge.value, 1)), AS_NAME);
        fputs(";\n", out);
    }
    fputs("}\n", out);
}
