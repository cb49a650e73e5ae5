#include "daemon/evorond/state/database.h"

#include <errno.h>
#include <fcntl.h>
#include <sqlite3.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include "daemon/common/values/date.h"
#include "daemon/evorond/service/clock.h"
#include "proto/gossip/wire/hash.h"

enum {
    SCHEMA_VERSION = 1,
    BUSY_WAIT_MS = 1000,            /* for someone who has the file open in the sqlite3 shell */
    LONGEST_REST = 366 * 24 * 3600, /* a longer time switched off is taken for a wrong date */
};

static const char SCHEMA[] =
    "BEGIN IMMEDIATE;"
    "CREATE TABLE records (kind TEXT NOT NULL, key TEXT NOT NULL, time REAL NOT NULL,"
    "                      value BLOB NOT NULL, checksum INTEGER,"
    "                      UNIQUE (kind, key));"
    "CREATE TABLE clock (time REAL NOT NULL, boot TEXT NOT NULL, uptime REAL NOT NULL,"
    "                    date REAL NOT NULL);"
    "PRAGMA user_version = 1;"
    "COMMIT";

struct database {
    char *path;
    int folder; /* locked, to keep a second daemon out */
    sqlite3 *sqlite;
    char boot[40]; /* the kernel's name for this boot; empty if it does not tell */
    double offset; /* of the file's clock over the daemon's */
};

/* Returns false. Closing would move the log into the file, and a damaged one must stay as it is. */
static bool explain(const struct database *database, int status, struct error *error)
{
    sqlite3_db_config(database->sqlite, SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, true, NULL);
    if (status == SQLITE_CORRUPT || status == SQLITE_NOTADB)
        return error_set(error, ERROR_BAD_FILE,
                         "%s is damaged (%s); move it away, and a new one is made", database->path,
                         sqlite3_errstr(status));
    int cause = sqlite3_system_errno(database->sqlite);
    bool has_cause = cause != 0 && (status == SQLITE_IOERR || status == SQLITE_CANTOPEN);
    return error_set(error, ERROR_SYSTEM, "%s: %s", database->path,
                     has_cause ? strerror(cause) : sqlite3_errmsg(database->sqlite));
}

static bool check(const struct database *database, int status, struct error *error)
{
    return status == SQLITE_OK || explain(database, status, error);
}

static bool execute(const struct database *database, const char *sql, struct error *error)
{
    return check(database, sqlite3_exec(database->sqlite, sql, NULL, NULL, NULL), error);
}

static sqlite3_stmt *prepare(const struct database *database, const char *sql, struct error *error)
{
    sqlite3_stmt *statement = NULL;
    check(database, sqlite3_prepare_v2(database->sqlite, sql, -1, &statement, NULL), error);
    return statement;
}

/* Frees the statement, and says whether its last step went well. */
static bool finish(const struct database *database, sqlite3_stmt *statement, struct error *error)
{
    return check(database, sqlite3_finalize(statement), error);
}

static bool ask_number(const struct database *database, const char *sql, int *number,
                       struct error *error)
{
    sqlite3_stmt *query = prepare(database, sql, error);
    *number = query && sqlite3_step(query) == SQLITE_ROW ? sqlite3_column_int(query, 0) : 0;
    return query && finish(database, query, error);
}

static const char *text_in(sqlite3_stmt *row, int column)
{
    const unsigned char *text = sqlite3_column_text(row, column);
    return text ? (const char *)text : "";
}

static bool lock_folder(struct database *database, const char *folder, struct error *error)
{
    if (mkdir(folder, 0700) == 0 || errno == EEXIST)
        database->folder = open(folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (database->folder >= 0 && flock(database->folder, LOCK_EX | LOCK_NB) == 0)
        return true;
    return error_set(error, ERROR_SYSTEM, "%s: %s", folder,
                     errno == EWOULDBLOCK ? "another daemon uses this state_dir" : strerror(errno));
}

/* Nothing is written before the file has proved to be sound. */
static bool open_file(struct database *database, struct error *error)
{
    if (!check(database, sqlite3_open(database->path, &database->sqlite), error))
        return false;
    sqlite3_busy_timeout(database->sqlite, BUSY_WAIT_MS);
    int version, faults;
    if (!ask_number(database, "PRAGMA user_version", &version, error) ||
        !ask_number(database,
                    "SELECT count(*) FROM pragma_integrity_check WHERE integrity_check != 'ok'",
                    &faults, error))
        return false;
    if (faults > 0)
        return explain(database, SQLITE_CORRUPT, error);
    if (version > SCHEMA_VERSION)
        return error_set(error, ERROR_UNSUPPORTED,
                         "%s is of a newer release; upgrade, or move it away", database->path);
    return execute(database, "PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL", error) &&
           (version == SCHEMA_VERSION || execute(database, SCHEMA, error));
}

static void read_boot(struct database *database)
{
    FILE *file = fopen("/proc/sys/kernel/random/boot_id", "re");
    if (!file)
        return;
    if (fscanf(file, "%39s", database->boot) != 1)
        database->boot[0] = '\0';
    fclose(file);
}

static bool is_same_boot(const struct database *database, sqlite3_stmt *row)
{
    return database->boot[0] != '\0' && strcmp(database->boot, text_in(row, 1)) == 0;
}

/* The seconds since the clock's row was written. Where the dates cannot be true, the least. */
static double time_passed(const struct database *database, sqlite3_stmt *row, double uptime)
{
    if (is_same_boot(database, row))
        return fmax(uptime - sqlite3_column_double(row, 2), 0);
    double by_date = date_now() - sqlite3_column_double(row, 3);
    return by_date >= uptime && by_date <= uptime + LONGEST_REST ? by_date : uptime;
}

static bool read_clock(struct database *database, struct records *found, struct error *error)
{
    read_boot(database);
    sqlite3_stmt *row = prepare(database, "SELECT time, boot, uptime, date FROM clock", error);
    if (row && sqlite3_step(row) == SQLITE_ROW) {
        double uptime = clock_seconds(clock_now());
        found->has_guessed_times = !is_same_boot(database, row);
        database->offset =
            sqlite3_column_double(row, 0) + time_passed(database, row, uptime) - uptime;
    }
    return row && finish(database, row, error);
}

static bool write_clock(const struct database *database, struct error *error)
{
    sqlite3_stmt *insert = prepare(
        database, "REPLACE INTO clock (rowid, time, boot, uptime, date) VALUES (1, ?, ?, ?, ?)",
        error);
    if (!insert)
        return false;
    double uptime = clock_seconds(clock_now());
    sqlite3_bind_double(insert, 1, uptime + database->offset);
    sqlite3_bind_text(insert, 2, database->boot, -1, SQLITE_STATIC);
    sqlite3_bind_double(insert, 3, uptime);
    sqlite3_bind_double(insert, 4, date_now());
    sqlite3_step(insert);
    return finish(database, insert, error);
}

/* SQLite checks only its own structure, and a wrong byte in an entry would spread to the peers.
 * A record that was written by hand has none. */
static int32_t checksum(const struct record *record)
{
    uint64_t name = hash_mix(hash_text(record->kind)) + hash_text(record->key);
    return (int32_t)((name + hash_bytes(record->value, record->size)) >> 33);
}

static bool read_records(const struct database *database, struct records *found,
                         struct error *error)
{
    sqlite3_stmt *row = prepare(
        database, "SELECT kind, key, time, value, checksum FROM records ORDER BY rowid", error);
    while (row && sqlite3_step(row) == SQLITE_ROW) {
        struct record record = {.kind = text_in(row, 0),
                                .key = text_in(row, 1),
                                .time = sqlite3_column_double(row, 2) - database->offset,
                                .value = sqlite3_column_blob(row, 3)};
        record.size = (size_t)sqlite3_column_bytes(row, 3);
        if (sqlite3_column_type(row, 4) != SQLITE_NULL &&
            sqlite3_column_int(row, 4) != checksum(&record)) {
            sqlite3_finalize(row);
            return explain(database, SQLITE_CORRUPT, error);
        }
        records_add(found, record);
    }
    return row && finish(database, row, error) && (!found->failed || error_no_memory(error));
}

/* A record that is replaced keeps its place in the order. */
static bool write_record(const struct database *database, const struct record *record,
                         struct error *error)
{
    static const char REMOVE[] = "DELETE FROM records WHERE kind = ?1 AND key = ?2";
    static const char PUT[] = "INSERT INTO records VALUES (?1, ?2, ?3, ?4, ?5) "
                              "ON CONFLICT (kind, key) DO UPDATE "
                              "SET time = ?3, value = ?4, checksum = ?5";
    sqlite3_stmt *change = prepare(database, record->value ? PUT : REMOVE, error);
    if (!change)
        return false;
    sqlite3_bind_text(change, 1, record->kind, -1, SQLITE_STATIC);
    sqlite3_bind_text(change, 2, record->key, -1, SQLITE_STATIC);
    if (record->value) {
        sqlite3_bind_double(change, 3, record->time + database->offset);
        sqlite3_bind_blob64(change, 4, record->value, record->size, SQLITE_STATIC);
        sqlite3_bind_int(change, 5, checksum(record));
    }
    sqlite3_step(change);
    return finish(database, change, error);
}

struct database *database_open(const char *folder, struct records *found, struct error *error)
{
    struct database *database = calloc(1, sizeof *database);
    if (!database || asprintf(&database->path, "%s/state.db", folder) < 0) {
        free(database);
        (void)error_no_memory(error);
        return NULL;
    }
    database->folder = -1;
    if (lock_folder(database, folder, error) && open_file(database, error) &&
        read_clock(database, found, error) && read_records(database, found, error))
        return database;
    database_close(database);
    return NULL;
}

/* SQLite would go on writing to a file that nobody can open again. */
static bool is_in_place(const struct database *database, struct error *error)
{
    int has_moved = false;
    sqlite3_file_control(database->sqlite, "main", SQLITE_FCNTL_HAS_MOVED, &has_moved);
    return !has_moved || error_set(error, ERROR_SYSTEM, "%s was removed", database->path);
}

bool database_write(struct database *database, const struct records *changes, struct error *error)
{
    bool is_well = is_in_place(database, error) && execute(database, "BEGIN IMMEDIATE", error);
    for (size_t i = 0; is_well && i < changes->count; i++)
        is_well = write_record(database, &changes->items[i], error);
    return is_well && write_clock(database, error) && execute(database, "COMMIT", error);
}

void database_close(struct database *database)
{
    if (!database)
        return;
    sqlite3_close(database->sqlite);
    if (database->folder >= 0)
        close(database->folder);
    free(database->path);
    free(database);
}
