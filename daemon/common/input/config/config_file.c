/* Walks the YAML tree by the table in schema.c. Nothing else in the tree is ever visited. */
#include "daemon/common/input/config/config_file.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "daemon/common/input/config/document.h"
#include "daemon/common/input/config/schema.h"

enum { KEY_SIZE = 128 };

struct tree_walk {
    struct config *config;
    yaml_document_t document;
    struct error *error;
};

static size_t line_of(const yaml_node_t *node)
{
    return node->start_mark.line + 1;
}

static bool blame_line(const struct config *config, size_t line, const char *key,
                       struct error *error)
{
    if (error->code == ERROR_BAD_REQUEST)
        error->code = ERROR_BAD_FILE;
    if (key)
        error_prepend(error, "%s: ", key);
    if (line > 0)
        return error_prefix(error, "%s:%zu: ", config->path, line);
    return config->path && error_prefix(error, "%s: ", config->path);
}

bool config_blame(const struct config *config, const char *key, struct error *error)
{
    return blame_line(config, schema_line(config, key), key, error);
}

/* NULL for a list, a mapping, or text with a NUL in it. */
static const char *text_of(const yaml_node_t *node)
{
    if (node->type != YAML_SCALAR_NODE)
        return NULL;
    const char *text = (const char *)node->data.scalar.value;
    return strlen(text) == node->data.scalar.length ? text : NULL;
}

/* Quotes make any word plain text. */
static bool is_bare(const yaml_node_t *node, const char *words)
{
    const char *text = text_of(node);
    return text && node->data.scalar.style == YAML_PLAIN_SCALAR_STYLE &&
           (!*text || words_include(words, text));
}

static bool is_unset(const struct setting *setting, const yaml_node_t *node)
{
    if (setting->optional || setting->shape == SETTING_LIST)
        return is_bare(node, "~ null none off false no");
    return setting->shape == SETTING_SECTION && is_bare(node, "~ null");
}

/* The candidates are the keys of the same section, and any key that was put in the wrong one. */
static bool refuse_unknown(const char *name, const char *leaf, struct error *error)
{
    /* Between braces, these two slips are valid YAML, and make a key. */
    if (leaf != name && isdigit((unsigned char)*leaf))
        return error_set(error, ERROR_BAD_FILE,
                         "a comma ends a value here; write numbers with a decimal point, and "
                         "nothing between thousands");
    if (strchr(leaf, ':'))
        return error_set(error, ERROR_BAD_FILE, "a space must follow the colon after a key");

    size_t section_length = (size_t)(leaf - name);
    struct suggestion suggestion = {.typed = leaf};
    const char *elsewhere = NULL;
    for (const struct setting *setting = schema_all(); setting->name; setting++) {
        const char *dot = strchr(setting->name, '.');
        if (strcmp(dot ? dot + 1 : setting->name, leaf) == 0)
            elsewhere = setting->name;
        if (strncmp(setting->name, name, section_length) == 0)
            words_suggest(&suggestion, setting->name + section_length);
    }
    if (elsewhere)
        return error_set(error, ERROR_BAD_FILE,
                         "unknown key here; did you mean %s? Check the indentation", elsewhere);
    const char *meant = words_suggested(&suggestion);
    if (meant)
        return error_set(error, ERROR_BAD_FILE, "unknown key; did you mean %s?",
                         meant - section_length);
    return error_set(error, ERROR_BAD_FILE, "unknown key; evorond.yaml(5) lists them all");
}

static const struct setting *take_key(struct tree_walk *walk, const struct setting *section,
                                      const yaml_node_t *key)
{
    const char *leaf = text_of(key);
    char name[KEY_SIZE];
    snprintf(name, sizeof name, "%s%s%s", section ? section->name : "", section ? "." : "",
             leaf ? leaf : "?");
    const struct setting *setting = schema_find(name);
    size_t *line = setting ? &walk->config->lines[setting - schema_all()] : NULL;
    if (line && *line == 0) {
        *line = line_of(key);
        return setting;
    }
    if (line)
        error_format(walk->error, ERROR_BAD_FILE,
                     "the key appears twice, first on line %zu; keep one", *line);
    else
        refuse_unknown(name, name + (section ? strlen(section->name) + 1 : 0), walk->error);
    blame_line(walk->config, line_of(key), name, walk->error);
    return NULL;
}

static bool store_value(struct tree_walk *walk, const struct setting *setting,
                        const yaml_node_t *node, size_t line)
{
    const char *text = text_of(node);
    if (is_bare(node, ""))
        error_format(walk->error, ERROR_BAD_FILE, "the value is missing; give one such as %s",
                     setting->example);
    else if (!text && node->type == YAML_SCALAR_NODE)
        error_format(walk->error, ERROR_BAD_FILE, "a value cannot hold the control character NUL");
    else if (!text || !setting->store)
        error_format(walk->error, ERROR_BAD_FILE, "expected a value such as %s", setting->example);
    else if (setting->store(setting, text, walk->config, walk->error))
        return true;
    return blame_line(walk->config, line, setting->name, walk->error);
}

static bool store_list(struct tree_walk *walk, const struct setting *setting,
                       const yaml_node_t *list)
{
    for (const yaml_node_item_t *item = list->data.sequence.items.start;
         item < list->data.sequence.items.top; item++) {
        const yaml_node_t *node = yaml_document_get_node(&walk->document, *item);
        if (!store_value(walk, setting, node, line_of(node)))
            return false;
    }
    return true;
}

/* This goes no deeper than the schema's sections do. */
static bool store_mapping(struct tree_walk *walk, const struct setting *section,
                          const yaml_node_t *map)
{
    if (section == schema_find("gpsd"))
        walk->config->gpsd.enabled = true;
    for (const yaml_node_pair_t *pair = map->data.mapping.pairs.start;
         pair < map->data.mapping.pairs.top; pair++) {
        const yaml_node_t *key = yaml_document_get_node(&walk->document, pair->key);
        const yaml_node_t *value = yaml_document_get_node(&walk->document, pair->value);
        const struct setting *setting = take_key(walk, section, key);
        bool stored;
        if (!setting || is_unset(setting, value))
            stored = setting != NULL;
        else if (setting->shape == SETTING_SECTION && value->type == YAML_MAPPING_NODE)
            stored = store_mapping(walk, setting, value);
        else if (setting->shape == SETTING_LIST && value->type == YAML_SEQUENCE_NODE)
            stored = store_list(walk, setting, value);
        else
            stored = store_value(walk, setting, value, line_of(key));
        if (!stored)
            return false;
    }
    return true;
}

static size_t member_line(const struct config *config, const char *section, const char *member)
{
    char name[KEY_SIZE];
    snprintf(name, sizeof name, "%s.%s", section, member);
    return schema_line(config, name);
}

/* Gives a place its kind, from the members that the file named. */
static bool finish_place(struct config *config, const char *key, struct place *place,
                         struct error *error)
{
    bool lat = member_line(config, key, "lat"), lon = member_line(config, key, "lon");
    bool east = member_line(config, key, "east"), north = member_line(config, key, "north");
    if (lat != lon || east != north || (lat && east)) {
        error_format(error, ERROR_BAD_FILE, "%s; write it as %s",
                     (lat || lon) && (east || north) ? "degrees and metres are mixed"
                     : lat                           ? "lon is missing"
                     : lon                           ? "lat is missing"
                     : east                          ? "north is missing"
                                                     : "east is missing",
                     schema_find(key)->example);
        return config_blame(config, key, error);
    }
    if (lat || east)
        place->kind = lat ? PLACE_GEOGRAPHIC : PLACE_PLANE;
    return true;
}

static bool finish_variables(const struct config *config, struct error *error)
{
    const struct currents_settings *currents = &config->sea.currents;
    if (!currents->variables[0][0] || currents->variables[1][0])
        return true;
    error_format(error, ERROR_BAD_FILE, "give a list of two names, such as %s",
                 schema_find("currents.variables")->example);
    return config_blame(config, "currents.variables", error);
}

/* A section's keys may also stand alone, as "gpsd.timeout: 10". It is then blamed at the first. */
static void finish_sections(struct config *config)
{
    const struct setting *all = schema_all();
    for (const struct setting *section = all; section->name; section++) {
        size_t *line = &config->lines[section - all], length = strlen(section->name);
        if (section->shape != SETTING_SECTION || *line > 0)
            continue;
        for (const struct setting *key = section + 1; key->name && *line == 0; key++)
            if (strncmp(key->name, section->name, length) == 0 && key->name[length] == '.')
                *line = config->lines[key - all];
        config->gpsd.enabled |= *line > 0 && section == schema_find("gpsd");
    }
}

static bool finish_vehicle(struct config *config, struct error *error)
{
    enum description_key fault;
    if (!finish_place(config, "vehicle.home", &config->vehicle.home, error))
        return false;
    if (description_settle(&config->vehicle, &fault, error))
        return true;
    char key[KEY_SIZE];
    snprintf(key, sizeof key, "vehicle.%s", description_key_name(fault));
    return config_blame(config, key, error);
}

static int compare_endpoints(const void *left, const void *right)
{
    const struct endpoint *a = left, *b = right;
    int order = strcasecmp(a->host, b->host);
    return order != 0 ? order : a->port - b->port;
}

static void drop_repeated_peers(struct config_peers *peers)
{
    if (peers->count == 0)
        return;
    qsort(peers->items, peers->count, sizeof *peers->items, compare_endpoints);
    size_t kept = 1;
    for (size_t i = 1; i < peers->count; i++)
        if (!endpoint_equal(&peers->items[i], &peers->items[kept - 1]))
            peers->items[kept++] = peers->items[i];
    peers->count = kept;
}

static bool store_root(struct tree_walk *walk)
{
    const yaml_node_t *root = yaml_document_get_root_node(&walk->document);
    if (!root || is_bare(root, ""))
        return true;
    if (root->type == YAML_MAPPING_NODE)
        return store_mapping(walk, NULL, root);
    error_format(walk->error, ERROR_BAD_FILE,
                 "expected lines of key: value, with a space after each colon");
    return blame_line(walk->config, line_of(root), NULL, walk->error);
}

static bool read_file(struct config *config, const struct reporter *reporter, struct error *error)
{
    struct tree_walk walk = {.config = config, .error = error};
    if (!document_read(&walk.document, config->path, CONFIG_BYTES_MAX, reporter, error))
        return false;
    bool stored = store_root(&walk);
    yaml_document_delete(&walk.document);
    finish_sections(config);
    drop_repeated_peers(&config->peers);
    return stored && finish_place(config, "origin", &config->origin, error) &&
           finish_place(config, "position", &config->position, error) &&
           finish_variables(config, error) && finish_vehicle(config, error);
}

/* systemd names the service's folders in this variable, with colons between them. */
static bool finish_state_dir(struct config *config, struct error *error)
{
    const char *folders = getenv("STATE_DIRECTORY");
    size_t length = folders ? strcspn(folders, ":") : 0;
    if (length == 0 || schema_line(config, "state_dir"))
        return true;
    config->state_dir = strndup(folders, length);
    return config->state_dir || error_no_memory(error);
}

bool config_read(struct config *config, const char *path, const struct reporter *reporter,
                 struct error *error)
{
    if (!config_init(config, path, error))
        return false;
    bool done = (!path || read_file(config, reporter, error)) && finish_state_dir(config, error);
    if (!done)
        config_free(config);
    return done;
}
