#include "daemon/common/input/config/document.h"

#include <stdlib.h>
#include <string.h>

#include "daemon/common/input/text/text.h"

#define NO_BREAK_SPACE "\u00a0"

struct source {
    const char *path, *text;
    yaml_parser_t parser;
};

/* A copy of the start of a line, counted from 0 as libyaml does. */
struct excerpt {
    char text[256];
};

static struct excerpt excerpt_line(const char *text, size_t line)
{
    for (const char *end; line > 0 && (end = strchr(text, '\n')); line--)
        text = end + 1;
    struct excerpt excerpt = {""};
    size_t length = strcspn(text, "\n");
    memcpy(excerpt.text, text, length < sizeof excerpt.text ? length : sizeof excerpt.text - 1);
    return excerpt;
}

static size_t line_of(const char *text, size_t offset)
{
    size_t line = 0;
    for (size_t i = 0; i < offset && text[i]; i++)
        line += text[i] == '\n';
    return line;
}

/* The usual slips, which libyaml describes in its own terms. */
static const char *name_slip(const char *line)
{
    if (line[strspn(line, " ")] == '\t')
        return "the line is indented with a tab; YAML needs spaces";
    if (strncmp(line, "```", 3) == 0)
        return "the line is a Markdown fence; remove it";
    const char *bracket = strstr(line, "]:");
    if (bracket && !strpbrk(bracket, "\"'"))
        return "an IPv6 address needs quotes in YAML, as in \"[::1]:7766\"";
    const char *colon = strpbrk(line, ":=#");
    if (colon && *colon == '=')
        return "write key: value, with a colon";
    if (colon && *colon == ':' && colon[1] && !strchr(" \t", colon[1]) && !strchr(line, '-'))
        return "a space must follow the colon after a key";
    return NULL;
}

static bool explain(const struct source *source, struct error *error)
{
    const yaml_parser_t *parser = &source->parser;
    if (parser->error == YAML_MEMORY_ERROR || !parser->problem)
        return error_no_memory(error);
    size_t line = parser->error == YAML_READER_ERROR ? line_of(source->text, parser->problem_offset)
                                                     : parser->problem_mark.line;
    /* A slip often shows only on the line after it. */
    const size_t suspects[] = {line, parser->context ? parser->context_mark.line : line,
                               line - (line > 0)};
    for (size_t i = 0; i < sizeof suspects / sizeof *suspects; i++) {
        const char *slip = name_slip(excerpt_line(source->text, suspects[i]).text);
        if (slip)
            return error_set(error, ERROR_BAD_FILE, "%s:%zu: %s", source->path, suspects[i] + 1,
                             slip);
    }
    if (!parser->context)
        return error_set(error, ERROR_BAD_FILE, "%s:%zu: not valid YAML: %s", source->path,
                         line + 1, parser->problem);
    return error_set(error, ERROR_BAD_FILE, "%s:%zu: not valid YAML: %s, %s from line %zu",
                     source->path, line + 1, parser->problem, parser->context,
                     parser->context_mark.line + 1);
}

/* Text copied from a web page has these, which look like spaces and part nothing. */
static bool check_spaces(const struct source *source, struct error *error)
{
    const char *text = source->text;
    bool in_comment = false;
    for (const char *at = text; *at; at++) {
        in_comment = *at == '#' || (in_comment && *at != '\n');
        if (!in_comment && (at == text || strchr("\n :-,", at[-1])) &&
            strncmp(at, NO_BREAK_SPACE, strlen(NO_BREAK_SPACE)) == 0)
            return error_set(error, ERROR_BAD_FILE,
                             "%s:%zu: the line has a no-break space (U+00A0); type an ordinary one",
                             source->path, line_of(text, (size_t)(at - text)) + 1);
    }
    return true;
}

/* libyaml's time grows with the square of the nesting, and of the anchors and directives. */
static bool check_limits(struct source *source, struct error *error)
{
    int depth = 0, anchors = 0;
    yaml_token_t token;
    /* A syntax error ends the scan. Loading meets it again, and says more about it. */
    while (yaml_parser_scan(&source->parser, &token) && token.type != YAML_NO_TOKEN) {
        yaml_token_type_t type = token.type;
        size_t line = token.start_mark.line + 1;
        yaml_token_delete(&token);
        depth += type == YAML_BLOCK_SEQUENCE_START_TOKEN || type == YAML_FLOW_MAPPING_START_TOKEN ||
                 type == YAML_BLOCK_MAPPING_START_TOKEN || type == YAML_FLOW_SEQUENCE_START_TOKEN;
        depth -=
            depth > 0 && (type == YAML_BLOCK_END_TOKEN || type == YAML_FLOW_MAPPING_END_TOKEN ||
                          type == YAML_FLOW_SEQUENCE_END_TOKEN);
        anchors += type == YAML_ANCHOR_TOKEN || type == YAML_TAG_DIRECTIVE_TOKEN;
        if (depth > DOCUMENT_DEPTH_MAX)
            return error_set(error, ERROR_TOO_LARGE,
                             "%s:%zu: the nesting is deeper than the limit of %d", source->path,
                             line, DOCUMENT_DEPTH_MAX);
        if (anchors > DOCUMENT_ANCHORS_MAX)
            return error_set(error, ERROR_TOO_LARGE,
                             "%s:%zu: there are more anchors for aliases than the limit of %d",
                             source->path, line, DOCUMENT_ANCHORS_MAX);
    }
    return true;
}

static bool check_no_more(struct source *source, struct error *error)
{
    for (;;) {
        yaml_document_t next;
        if (!yaml_parser_load(&source->parser, &next))
            return explain(source, error);
        const yaml_node_t *root = yaml_document_get_root_node(&next);
        bool ended = !root;
        bool empty = root && root->type == YAML_SCALAR_NODE && root->data.scalar.length == 0;
        size_t line = next.start_mark.line + 1;
        yaml_document_delete(&next);
        if (!empty)
            return ended || error_set(error, ERROR_BAD_FILE,
                                      "%s:%zu: a second YAML document starts here; remove the ---",
                                      source->path, line);
    }
}

static bool load(struct source *source, yaml_document_t *document, struct error *error)
{
    if (!yaml_parser_load(&source->parser, document))
        return explain(source, error);
    if (check_no_more(source, error))
        return true;
    yaml_document_delete(document);
    return false;
}

static bool restart(struct source *source, struct error *error)
{
    yaml_parser_delete(&source->parser);
    if (!yaml_parser_initialize(&source->parser))
        return error_no_memory(error);
    yaml_parser_set_input_string(&source->parser, (const unsigned char *)source->text,
                                 strlen(source->text));
    return true;
}

bool document_read(yaml_document_t *document, const char *path, size_t limit,
                   const struct reporter *reporter, struct error *error)
{
    char *text = text_read_file(path, limit, reporter, error);
    struct source source = {.path = path, .text = text};
    bool done = text && check_spaces(&source, error) && restart(&source, error) &&
                check_limits(&source, error) && restart(&source, error) &&
                load(&source, document, error);
    yaml_parser_delete(&source.parser);
    free(text);
    return done;
}
