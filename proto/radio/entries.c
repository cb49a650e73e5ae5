#include "proto/radio/entries.h"

#include "proto/gossip/membership/descriptions.h"

/* An older entry was loaded from a disk or fetched late, and the others are likely to have it. */
enum { NEWS_TIME = 60 * ONE_SECOND };

/* One frame in so many splits even a range that has a single author. */
enum { LONE_SPLIT_PERIOD = 4 };

static struct entry_cursor *find_cursor(struct entries *entries, uint64_t author)
{
    for (size_t i = 0; i < entries->count; i++) {
        if (entries->cursors[i].line.author == author)
            return &entries->cursors[i];
    }
    return NULL;
}

/* A new one starts at that number. If it displaces a busy one, the summaries make up for that. */
static struct entry_cursor *cursor_for(struct entries *entries, uint64_t author, uint32_t known)
{
    struct entry_cursor *cursor = find_cursor(entries, author);
    if (cursor)
        return cursor;
    if (entries->count < MAX_CURSORS)
        cursor = &entries->cursors[entries->count++];
    for (size_t tries = 0; !cursor; tries++) {
        struct entry_cursor *old = &entries->cursors[entries->next_to_reuse++ % MAX_CURSORS];
        if (!(old->is_behind || old->is_ahead) || tries == MAX_CURSORS)
            cursor = old;
    }
    *cursor = (struct entry_cursor){.line = {author, .known = known}};
    return cursor;
}

static uint32_t known_before_news(const struct store_author *author, int64_t now)
{
    size_t count = author->entries.count;
    while (count > 0 && now - author->entries.items[count - 1].written_at < NEWS_TIME)
        count--;
    return count < author->entries.count ? author->entries.items[count].number - 1 : author->known;
}

static void follow(struct entries *entries, bool all_have_it, int64_t now)
{
    const struct store *store = entries->store;
    for (size_t i = 0; i < store->authors.count && entries->edition != store->edition; i++) {
        const struct store_author *author = &store->authors.items[i];
        if (author->edition <= entries->edition)
            continue;
        struct entry_cursor *cursor =
            cursor_for(entries, author->id, known_before_news(author, now));
        cursor->is_behind |= !all_have_it;
        if (!cursor->is_behind)
            cursor->line = (struct store_line){author->id, .known = author->known};
    }
    entries->edition = store->edition;
}

void entries_follow_store(struct entries *entries, int64_t now)
{
    follow(entries, false, now);
}

static bool is_before(const struct store_line *a, const struct store_line *b)
{
    return a->known != b->known ? a->known < b->known : a->filled < b->filled;
}

static struct store_line line_before(const struct store_piece *piece)
{
    return (struct store_line){piece->author, piece->number - 1, .filled = piece->offset};
}

static void move_past(struct store_line *line, const struct store_piece *piece, size_t length)
{
    bool is_whole = piece->offset + length == piece->size;
    line->known = piece->number - !is_whole;
    line->filled = is_whole ? 0 : (uint16_t)(piece->offset + length);
}

/* The sender has come as far as that line. */
static void ask_if_ahead(struct entries *entries, const struct store_line *line)
{
    struct store_line own = store_line_of(entries->store, line->author, 0);
    if (is_before(&own, line) &&
        (store_is_lasting(line->author) || store_find(entries->store, line->author)))
        cursor_for(entries, line->author, own.known)->is_ahead = true;
}

static void hear_line(struct entries *entries, const struct store_line *line, uint16_t salt)
{
    struct store_line own = store_line_of(entries->store, line->author, salt);
    if (line->known > own.known) {
        ask_if_ahead(entries, line);
    } else if (line->known < own.known || (own.known > 0 && line->print != own.print)) {
        struct entry_cursor *cursor = cursor_for(entries, line->author, line->known);
        if (!cursor->is_behind || !is_before(&cursor->line, line))
            *cursor = (struct entry_cursor){*line, salt, true, cursor->is_ahead};
    }
}

/* What another has just sent, this vehicle need neither ask for nor send. */
static void hear_piece(struct entries *entries, const struct store_piece *piece, bool is_taken)
{
    struct store_line start = line_before(piece);
    struct entry_cursor *cursor = find_cursor(entries, piece->author);
    if (cursor && is_taken)
        cursor->is_ahead = false;
    if (cursor && cursor->line.known == start.known && !is_before(&cursor->line, &start) &&
        stations_are_in_reach(entries->stations))
        move_past(&cursor->line, piece, piece->length);
    ask_if_ahead(entries, &start);
}

bool entries_hear(struct entries *entries, const struct frame_item *item, uint16_t salt,
                  int64_t now)
{
    if (item->kind == FRAME_LINE) {
        hear_line(entries, &item->line, salt);
        return true;
    }
    struct store *store = entries->store;
    uint64_t edition = store->edition;
    enum store_outcome outcome = item->kind == FRAME_PIECE
                                     ? store_take_piece(store, &item->piece, now)
                                     : store_forget(store, item->gap);
    descriptions_note_outcome(entries->membership, store, outcome, edition, now);
    if (item->kind == FRAME_PIECE && outcome != STORE_FULL)
        hear_piece(entries, &item->piece, outcome == STORE_TAKEN);
    follow(entries, stations_are_in_reach(entries->stations), now);
    return outcome != STORE_NO_MEMORY;
}

/* One cursor's entries on their way into a frame. */
struct entry_stream {
    struct entry_cursor *cursor;
    struct frame_writer *writer;
    bool has_old_gap;
};

static bool write_piece(void *context, const struct store_piece *piece)
{
    struct entry_stream *stream = context;
    size_t length =
        frame_add_some(stream->writer, &(struct frame_item){FRAME_PIECE, .piece = *piece});
    if (length > 0)
        move_past(&stream->cursor->line, piece, length);
    stream->cursor->is_behind = length < piece->length;
    return !stream->cursor->is_behind;
}

/* The listener lacks only some of the old gaps, and will say if these were not the ones. */
static bool write_gap(void *context, const struct store_gap *gap)
{
    struct entry_stream *stream = context;
    struct store_line *line = &stream->cursor->line;
    if (!frame_add(stream->writer, &(struct frame_item){FRAME_GAP, .gap = *gap})) {
        stream->cursor->is_behind = !stream->has_old_gap;
        return false;
    }
    stream->has_old_gap = gap->last <= line->known;
    if (!stream->has_old_gap)
        *line = (struct store_line){line->author, .known = gap->last};
    return true;
}

static bool write_line(const struct store *store, uint64_t author, uint16_t salt,
                       struct frame_writer *writer)
{
    struct store_line line = store_ask_age(store, store_line_of(store, author, salt), salt);
    return frame_add(writer, &(struct frame_item){FRAME_LINE, .line = line});
}

void entries_write(struct entries *entries, uint16_t salt, int64_t now, struct frame_writer *writer)
{
    for (size_t i = 0; i < entries->count; i++) {
        struct entry_cursor *cursor = &entries->cursors[i];
        if (cursor->is_ahead)
            cursor->is_ahead = !write_line(entries->store, cursor->line.author, salt, writer);
    }
    size_t start = entries->next_to_serve;
    for (size_t i = 0; i < entries->count; i++) {
        struct entry_cursor *cursor = &entries->cursors[(start + i) % entries->count];
        if (!cursor->is_behind)
            continue;
        struct store_line line = cursor->line;
        struct entry_stream stream = {cursor, .writer = writer};
        size_t size = writer->size;
        cursor->is_behind = false;
        store_answer_line(entries->store, &line, cursor->salt, now,
                          &(struct store_sink){write_piece, write_gap, &stream});
        if (writer->size > size)
            entries->next_to_serve = (start + i + 1) % entries->count;
    }
}

/* A lone author's line would not show that the listener has a second, so not always that. */
static bool write_range(const struct store *store, uint64_t range, uint16_t salt,
                        struct frame_writer *writer)
{
    struct store_span span = store_span_of(store, range);
    if (!store_range_can_split(range, FRAME_RANGE_PARTS) ||
        (span.count == 1 && hash_mix(salt) % LONE_SPLIT_PERIOD != 0))
        return span.count == 0 ||
               write_line(store, span.authors[salt % span.count].id, salt, writer);
    uint8_t bytes[FRAME_RANGE_PARTS];
    struct store_digests digests = store_digest_parts(store, range, sizeof bytes, salt, bytes);
    return frame_add(writer, &(struct frame_item){FRAME_DIGESTS, .digests = digests});
}

void entries_write_search(struct entries *entries, uint16_t salt, struct frame_writer *writer)
{
    struct store_search *search = &entries->search;
    if (search->count == 0)
        store_search_begin(search, store_summarise(entries->store).hint);
    while (search->count > 0 && write_range(entries->store, search->ranges[0], salt, writer))
        store_search_advance(search, 1);
}
