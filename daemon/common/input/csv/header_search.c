/*
 * Nothing marks a header but its words, and nothing names the separator but that it makes a header
 * of some line. So each line at the top is tried with each separator. A title or a comment may
 * mention lat and lon too, so the header is the last such line before the first row.
 *
 * Hints are far more common in titles than names are. They count only in a file where no line has
 * the names, and then the header is the line that fills the most roles.
 */
#include "daemon/common/input/csv/header_search.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "daemon/common/values/words.h"
#include "lib/base/array.h"

/* Where the search gives up, so that a file without a header fails quickly. */
enum {
    SEARCH_CELLS_MAX = 4 * ROLES_WIDTH_MAX,
    SEARCH_BYTES_MAX = 8 * TEXT_LINE_MAX,
    HINT_LINES_MAX = 200,
};

struct header_search {
    struct csv_header *best;
    struct text *text;
    const char *path;
    const struct csv_form *form;
    const struct columns *named;
    bool takes_hints;
    bool best_is_comment;
    size_t cell_count;
    struct cells cells;
    ARRAY(char) wrapped; /* the lines since a quote opened */
    struct error *error;
};

bool header_search_is_comment(const char *line)
{
    line = words_skip_spaces(line);
    return *line == '#' || strncmp(line, "//", 2) == 0 || strncmp(line, "```", 3) == 0;
}

static bool has_odd_quotes(const char *line)
{
    bool odd = false;
    for (; *line; line++)
        odd ^= *line == '"';
    return odd;
}

/* A lone quote belongs to a cell that starts or ends with a line break. */
static bool is_blank(const char *line)
{
    return line[strspn(line, " \t,;|\"")] == '\0' && !has_odd_quotes(line);
}

static bool has_header(const struct header_search *search)
{
    return search->best->roles.group != 0;
}

static int count_roles(const struct roles *roles)
{
    return __builtin_popcountll(roles->found);
}

/* A later header replaces an earlier one. Until there is one, the nearest miss serves the error. */
static bool is_better_by_names(const struct header_search *search, const struct roles *roles,
                               const struct text_line *line)
{
    const struct csv_header *best = search->best;
    bool nearer = best->line == 0 || count_roles(roles) > count_roles(&best->roles);
    if (!roles->group)
        return nearer && !has_header(search);
    return nearer || !has_header(search) || line->number != best->line;
}

static bool is_better_by_hints(const struct header_search *search, const struct roles *roles,
                               const struct text_line *line)
{
    const struct csv_header *best = search->best;
    if (best->line == 0 || count_roles(roles) != count_roles(&best->roles))
        return best->line == 0 || count_roles(roles) > count_roles(&best->roles);
    if (search->best_is_comment && !header_search_is_comment(line->text))
        return true;
    return roles->group && cells_count(&search->cells) > cells_count(&best->cells) &&
           (line->number == best->line || cells_count(&best->cells) == 1);
}

static bool try_as_header(struct header_search *search, const struct text_line *line)
{
    struct cells *cells = &search->cells;
    for (const char *separator = ",;\t|"; *separator; separator++) {
        if (*separator != ',' && !memchr(line->text, *separator, line->length))
            continue;
        cells_begin(cells, *separator);
        if (!cells_feed(cells, line->text, line->length, search->error))
            return error_prefix(search->error, "%s:%" PRIu64 ": ", search->path, line->number);
        search->cell_count += cells_count(cells) + 1;
        struct roles roles =
            (search->takes_hints ? roles_guess : roles_find)(cells, search->form, search->named);
        if (!cells->complete)
            roles.group = 0;
        if (!(search->takes_hints ? is_better_by_hints : is_better_by_names)(search, &roles, line))
            continue;
        struct cells spare = search->best->cells;
        *search->best = (struct csv_header){*cells, roles, *separator, line->number};
        *cells = spare;
        search->best_is_comment = header_search_is_comment(line->text);
    }
    return true;
}

/* A heading may be wrapped inside its quotes. A title's lone quote looks the same, so try both. */
static bool try_as_wrapped_header(struct header_search *search, const struct text_line *line)
{
    if (search->wrapped.count + line->length >= TEXT_LINE_MAX)
        return true;
    bool was_open = search->wrapped.count > 0, open = was_open != has_odd_quotes(line->text);
    if (!open && !was_open)
        return true;
    if (!ARRAY_APPEND(&search->wrapped, line->text, line->length + 1))
        return error_no_memory(search->error);
    if (open) {
        search->wrapped.items[search->wrapped.count - 1] = ' ';
        return true;
    }
    struct text_line joined = {search->wrapped.items, search->wrapped.count - 1, line->number};
    search->wrapped.count = 0;
    return try_as_header(search, &joined);
}

static enum read_status next_line(struct header_search *search, struct text_line *line)
{
    enum read_status status = READ_END;
    while (search->cell_count <= SEARCH_CELLS_MAX &&
           text_bytes_past_bookmark(search->text) <= SEARCH_BYTES_MAX &&
           (status = text_next_line(search->text, line, search->error)) == READ_ITEM)
        if (!is_blank(line->text))
            return READ_ITEM;
    return status == READ_FAILED ? READ_FAILED : READ_END;
}

static bool search_by_names(struct header_search *search, struct stated_zone *zone)
{
    struct text_line line;
    enum read_status status;
    while ((status = next_line(search, &line)) == READ_ITEM) {
        stated_zone_offer(zone, &line);
        bool found = has_header(search), comment = header_search_is_comment(line.text);
        bool comment_below_header = found && comment && !search->best_is_comment;
        if (!comment_below_header && !try_as_header(search, &line))
            return false;
        if (!has_header(search) && !try_as_wrapped_header(search, &line))
            return false;
        if (comment_below_header || (found && !comment && search->best->line != line.number)) {
            text_repeat_line(search->text);
            break;
        }
    }
    return status != READ_FAILED;
}

static void start_again(struct header_search *search)
{
    text_return_to_bookmark(search->text);
    text_bookmark(search->text);
    search->cell_count = search->wrapped.count = 0;
}

static bool search_by_hints(struct header_search *search)
{
    start_again(search);
    search->takes_hints = true;
    search->best->line = 0;
    struct text_line line = {0};
    enum read_status status = READ_ITEM;
    for (int i = 0; i < HINT_LINES_MAX && (status = next_line(search, &line)) == READ_ITEM; i++)
        if (!try_as_header(search, &line) || !try_as_wrapped_header(search, &line))
            return false;
    if (status == READ_FAILED)
        return false;

    start_again(search);
    for (uint64_t i = 0; i < search->best->line; i++)
        if (text_next_line(search->text, &line, search->error) == READ_FAILED)
            return false;
    return true;
}

bool header_search(struct csv_header *header, struct text *text, const char *path,
                   const struct csv_form *form, const struct columns *named,
                   struct stated_zone *zone, struct error *error)
{
    struct header_search search = {header, text, path, form, named, .error = error};
    cells_init(&search.cells);
    text_bookmark(text);
    bool done = search_by_names(&search, zone);
    if (done && has_header(&search))
        header->roles = roles_guess(&header->cells, form, named);
    else if (done)
        done = search_by_hints(&search);
    text_drop_bookmark(text);
    cells_free(&search.cells);
    free(search.wrapped.items);
    return done;
}
