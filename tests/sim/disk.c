#include "tests/sim/disk.h"

enum { LONGEST_WRITE = 200, RETRY_TIME = 3000 };

static bool begin_write(void *context, struct records *changes, struct error *error)
{
    (void)error;
    struct sim_disk *disk = context;
    disk->unsynced = *changes;
    disk->is_writing = true;
    disk->due_at = disk->now + 1 + random_below(disk->random, LONGEST_WRITE);
    return true;
}

static void apply(struct records *records, const struct record *change)
{
    for (size_t i = 0; i < records->count; i++) {
        if (strcmp(records->items[i].key, change->key) == 0) {
            free((void *)records->items[i].kind);
            records->items[i] = records->items[--records->count];
            break;
        }
    }
    if (change->value)
        records_add(records, *change);
}

static void end_write(struct sim_disk *disk, bool has_reached_disk)
{
    for (size_t i = 0; has_reached_disk && i < disk->unsynced.count; i++)
        apply(&disk->synced, &disk->unsynced.items[i]);
    records_free(&disk->unsynced);
    disk->is_writing = false;
}

void sim_disk_mount(struct sim_disk *disk, struct saver *saver, struct gossip *gossip,
                    struct random *random, int64_t now)
{
    saver_init(saver, gossip, (struct saver_disk){begin_write, disk}, random_next(random));
    disk->saver = saver;
    disk->random = random;
    disk->is_open = false;
    disk->due_at = now + random_below(random, LONGEST_WRITE);
    for (size_t i = 0; i < disk->synced.count; i++)
        disk->synced.items[i].time -= (double)disk->date_error / 1000;
    disk->synced.has_guessed_times = disk->date_error != 0;
    disk->date_error = 0;
}

/* Even a write that fails may have reached the disk. */
void sim_disk_step(struct sim_disk *disk, int64_t now)
{
    static const struct error FULL = {ERROR_SYSTEM, "the disk is full"};
    disk->now = now;
    if (now < disk->due_at)
        return;
    disk->due_at = INT64_MAX;
    if (!disk->is_open) {
        disk->is_open = true;
        saver_load(disk->saver, &disk->synced);
        return;
    }
    end_write(disk, !disk->is_full || random_chance(disk->random, 0.2));
    saver_written(disk->saver, disk->is_full ? &FULL : NULL);
    disk->is_open = !disk->is_full;
    if (disk->is_full)
        disk->due_at = now + RETRY_TIME;
}

void sim_disk_cut_power(struct sim_disk *disk)
{
    end_write(disk, disk->is_writing && random_chance(disk->random, 0.5));
}

void sim_disk_free(struct sim_disk *disk)
{
    records_free(&disk->synced);
    records_free(&disk->unsynced);
}
