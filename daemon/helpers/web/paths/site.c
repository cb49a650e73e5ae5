#include "daemon/helpers/web/paths/site.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include "daemon/helpers/web/paths/api.h"

static const char *media_type_of(const char *name)
{
    static const struct {
        const char *suffix, *type;
    } TYPES[] = {{".html", "text/html; charset=utf-8"},
                 {".css", "text/css; charset=utf-8"},
                 {".js", "text/javascript; charset=utf-8"},
                 {".svg", "image/svg+xml"}};
    const char *suffix = strrchr(name, '.');
    for (size_t i = 0; suffix && i < sizeof TYPES / sizeof *TYPES; i++)
        if (strcmp(suffix, TYPES[i].suffix) == 0)
            return TYPES[i].type;
    return "text/plain; charset=utf-8";
}

static const char *leaflet_folder(void)
{
    const char *folder = getenv("EVORON_LEAFLET");
    return folder && *folder ? folder : BUILD_LEAFLET_DIR;
}

static FILE *open_in_leaflet(const char *name)
{
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s/%s", leaflet_folder(), name);
    return fopen(path, "re");
}

/* Debian's leaflet.js is three times the size of its leaflet.min.js. Others have only the first. */
static FILE *open_leaflet(const char *name, struct error *error)
{
    FILE *file = strcmp(name, "leaflet.js") == 0 ? open_in_leaflet("leaflet.min.js") : NULL;
    if (!file)
        file = open_in_leaflet(name);
    if (!file)
        error_set(error, ERROR_UNSUPPORTED,
                  "the map needs Leaflet, and %s has no %s: install libjs-leaflet, or set "
                  "EVORON_LEAFLET to its folder",
                  leaflet_folder(), name);
    return file;
}

bool site_check_leaflet(struct error *error)
{
    FILE *file = open_leaflet("leaflet.js", error);
    return file && fclose(file) == 0;
}

static void answer_leaflet(struct exchange *exchange, const char *name)
{
    struct error error;
    FILE *file = open_leaflet(name, &error);
    if (!file) {
        exchange_refuse(exchange, HTTP_NOT_FOUND, "not_found", error.message);
        return;
    }
    char block[BUFSIZ];
    for (size_t size = sizeof block; size == sizeof block;) {
        size = fread(block, 1, sizeof block, file);
        fwrite(block, 1, size, exchange->body);
    }
    fclose(file);
    exchange->media_type = media_type_of(name);
}

static void answer_page_file(struct exchange *exchange, const char *name)
{
    const struct page_file *file = page_files;
    while (file->name && strcmp(file->name, name) != 0)
        file++;
    if (!file->name) {
        exchange_refuse(exchange, HTTP_NOT_FOUND, "not_found",
                        "the paths are /, /cells.geojson, /api/METHOD, /events and /metrics");
        return;
    }
    fputs((const char *)file->text, exchange->body);
    exchange->media_type = media_type_of(name);
}

static void answer_layers(struct exchange *exchange, struct layer_cache *cache)
{
    const char *known[LAYER_KINDS];
    for (enum layer_kind kind = 0; kind < LAYER_KINDS; kind++)
        known[kind] = exchange_argument(exchange, cache_layer_name(kind));
    cache_read(cache, known, exchange->body);
    exchange->media_type = EXCHANGE_JSON;
}

static void answer_owner_again(struct exchange *exchange, struct layer_cache *cache)
{
    if (!cache_begin_refresh(cache)) {
        exchange_refuse(exchange, HTTP_TOO_SOON, "too_soon", "the daemon is given a rest");
        return;
    }
    api_answer_method(exchange, "owner");
    cache_end_refresh(cache, !exchange->client.is_abandoned);
}

/* No part of a path ever names a file on the disk. */
void site_answer(struct exchange *exchange, struct layer_cache *cache)
{
    const char *path = exchange->path;
    if (exchange->posted)
        api_answer_command(exchange);
    else if (strcmp(path, "/") == 0)
        answer_page_file(exchange, "index.html");
    else if (strcmp(path, "/leaflet.js") == 0)
        answer_leaflet(exchange, "leaflet.js");
    else if (strcmp(path, "/leaflet.css") == 0)
        answer_leaflet(exchange, "leaflet.css");
    else if (strcmp(path, "/board") == 0)
        answer_layers(exchange, cache);
    else if (strcmp(path, "/owner-again") == 0)
        answer_owner_again(exchange, cache);
    else if (strcmp(path, "/cells.geojson") == 0)
        api_answer_cells(exchange);
    else if (strcmp(path, "/metrics") == 0)
        api_answer_metrics(exchange);
    else if (strcmp(path, "/events") == 0)
        exchange->is_event_stream = true;
    else if (strncmp(path, API_PREFIX, strlen(API_PREFIX)) == 0)
        api_answer_method(exchange, path + strlen(API_PREFIX));
    else
        answer_page_file(exchange, path + (*path == '/'));
}
