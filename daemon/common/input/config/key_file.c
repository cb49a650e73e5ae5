#include "daemon/common/input/config/key_file.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "daemon/common/input/text/text.h"
#include "daemon/common/values/words.h"

enum { KEYS_BYTES_MAX = 1 << 20 };

/* The group counts: as installed, it is the mission software's. */
static void warn_if_exposed(const char *path, const struct reporter *reporter)
{
    const mode_t readable = S_IRGRP | S_IROTH, writable = S_IWGRP | S_IWOTH;
    struct stat status;
    if (stat(path, &status) == 0 && S_ISREG(status.st_mode) &&
        status.st_mode & (readable | writable))
        reporter_warn(reporter,
                      "%s: other users can %s this key file; give it to the daemon's user and run "
                      "chmod 600 on it",
                      path, status.st_mode & readable ? "read" : "change");
}

static bool parse_keys(struct gossip_keyring *keyring, char *text, const char *path,
                       struct error *error)
{
    for (size_t number = 1; text; number++) {
        char *line = strsep(&text, "\n");
        line = words_trim(strsep(&line, "#"));
        if (!*line)
            continue;
        if (keyring->count == GOSSIP_MAX_KEYS)
            return error_set(error, ERROR_TOO_LARGE,
                             "%s:%zu: there are more keys than the limit of %d; remove old ones",
                             path, number, GOSSIP_MAX_KEYS);
        if (!gossip_key_parse(line, strlen(line), &keyring->keys[keyring->count++], error))
            return error_prefix(error, "%s:%zu: ", path, number);
    }
    return keyring->count > 0 ||
           error_set(error, ERROR_BAD_FILE, "%s: the file holds no key; evoronctl keygen makes one",
                     path);
}

bool key_file_read(struct gossip_keyring *keyring, const char *path,
                   const struct reporter *reporter, struct error *error)
{
    *keyring = (struct gossip_keyring){0};
    char *text = text_read_file(path, KEYS_BYTES_MAX, reporter, error);
    if (!text)
        return false;
    size_t length = strlen(text);
    bool done = parse_keys(keyring, text, path, error);
    explicit_bzero(text, length);
    free(text);
    if (done)
        warn_if_exposed(path, reporter);
    else
        explicit_bzero(keyring, sizeof *keyring);
    return done;
}
