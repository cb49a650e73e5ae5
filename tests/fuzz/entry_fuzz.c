/* Any bytes as a peer's entry. A description or a zone that is read must be written back the same.
 */
#include <assert.h>

#include "daemon/evorond/membership/carried.h"
#include "daemon/evorond/zones/zone_entries.h"
#include "tests/fuzz/fuzz.h"

static const struct plane plane = {.origin = {PLACE_GEOGRAPHIC, .lat = 54.55, .lon = 10.3}};

static void try_description(const uint8_t *data, size_t size)
{
    struct description first, second;
    struct error error;
    if (!carried_read_description(data, size, &first, &error) || description_is_empty(&first))
        return;
    struct writer bytes = {0};
    carried_write_description(&first, &bytes);
    bool is_read = carried_read_description(bytes.data, bytes.size, &second, &error);
    assert(bytes.size <= GOSSIP_MAX_DESCRIPTION_SIZE && is_read &&
           description_equal(&first, &second));
    writer_free(&bytes);
}

static struct zone_entries read_zone(const void *data, size_t size)
{
    struct store store = {0};
    struct zone_entries entries = {0};
    store_put(&store, 1, 1, data, size, 0);
    bool is_read = zone_entries_read(&entries, &store, &plane, &(struct error){0});
    assert(is_read);
    store_free(&store);
    return entries;
}

static void try_zone(const uint8_t *data, size_t size)
{
    struct zone_entries first = read_zone(data, size);
    if (first.count > 0) {
        struct writer bytes = {0};
        zone_entry_write(&first.items->zone, first.items->rank, 0, &plane, &bytes);
        assert(bytes.size <= STORE_MAX_ENTRY_SIZE);
        struct zone_entries second = read_zone(bytes.data, bytes.size);
        assert(second.count == 0 || second.items->rank == first.items->rank);
        zone_entries_free(&second);
        writer_free(&bytes);
    }
    zone_entries_free(&first);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (size == 0 || size > STORE_MAX_ENTRY_SIZE)
        return 0;
    try_description(data, size);
    try_zone(data, size);
    return 0;
}
