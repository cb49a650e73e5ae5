#include "daemon/evorond/state/entry_store.h"

static bool write_changes(void *context, struct records *changes, struct error *error)
{
    struct entry_store *store = context;
    store->write.changes = *changes;
    if (disk_write(store->disk, &store->write, error))
        return true;
    if (!store->disk->is_open) {
        saver_written(&store->saver, error);
        *error = store->saver.failure;
    }
    return false;
}

static void on_written(void *saver, const struct error *failure)
{
    saver_written(saver, failure);
}

bool entry_store_init(struct entry_store *store, struct gossip *gossip, struct disk *disk,
                      struct error *error)
{
    uint64_t seed;
    int status = uv_random(NULL, NULL, &seed, sizeof seed, 0, NULL);
    if (status != 0)
        return error_set(error, ERROR_SYSTEM, "cannot draw random bytes: %s", uv_strerror(status));
    *store =
        (struct entry_store){.disk = disk, .write = {.done = on_written, .context = &store->saver}};
    saver_init(&store->saver, gossip, (struct saver_disk){disk ? write_changes : NULL, store},
               seed);
    return true;
}

void entry_store_merge(struct entry_store *store, const struct records *found)
{
    if (found)
        saver_load(&store->saver, found);
    else
        saver_written(&store->saver, &store->disk->failure);
}
