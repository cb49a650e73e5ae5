#include "daemon/evorond/membership/carried.h"

#include <string.h>

#include "daemon/common/swarm/query/params.h"
#include "daemon/evorond/service/clock.h"
#include "proto/tree/message.h"
#include "proto/tree/stream.h"

struct view_vehicle carried_vehicle(const struct gossip_peer *peer)
{
    static const enum service SERVICES[GOSSIP_SERVICE_COUNT] = {
        [GOSSIP_SERVICE_OUT] = SERVICE_OUT, [GOSSIP_SERVICE_LOW] = SERVICE_LOW};
    struct view_vehicle vehicle = {
        .held = peer->held,
        .is_observer = peer->condition.service == GOSSIP_SERVICE_OBSERVER,
        .has_charge = peer->condition.has_charge,
        .has_position = peer->has_position,
        .position = {.east = peer->position.east, .north = peer->position.north},
        .fixed_at = clock_seconds(peer->position.time),
        .charge = peer->condition.charge * 100.0 / GOSSIP_FULL_CHARGE,
        .service = SERVICES[peer->condition.service],
    };
    if (!peer->is_by_radio)
        vehicle.address = peer->address;
    memcpy(vehicle.id, peer->id, sizeof vehicle.id);
    return vehicle;
}

struct gossip_condition carried_condition(const struct view_vehicle *own)
{
    static const enum gossip_service SERVICES[] = {
        [SERVICE_OUT] = GOSSIP_SERVICE_OUT, [SERVICE_LOW] = GOSSIP_SERVICE_LOW};
    return (struct gossip_condition){
        .service = own->is_observer ? GOSSIP_SERVICE_OBSERVER : SERVICES[own->service],
        .has_charge = own->has_charge,
        .charge = (uint16_t)lround(own->charge * GOSSIP_FULL_CHARGE / 100),
    };
}

static void write_home(const struct place *home, struct writer *writer)
{
    bool is_geographic = home->kind == PLACE_GEOGRAPHIC;
    writer_begin_map(writer, NULL);
    writer_number(writer, is_geographic ? "lat" : "east", is_geographic ? home->lat : home->east);
    writer_number(writer, is_geographic ? "lon" : "north", is_geographic ? home->lon : home->north);
    writer_end(writer);
}

static void write_abilities(const struct abilities *abilities, struct writer *writer)
{
    writer_begin_list(writer, NULL);
    for (size_t i = 0; i < abilities->count; i++)
        writer_text(writer, NULL, abilities->words[i]);
    writer_end(writer);
}

void carried_write_description(const struct description *description, struct writer *writer)
{
    if (description_is_empty(description))
        return;
    writer_begin_list(writer, NULL);
    for (enum description_key key = 0; key < DESCRIPTION_KEYS; key++) {
        if (!description_has(description, key))
            writer_null(writer, NULL);
        else if (key == DESCRIPTION_HOME)
            write_home(&description->home, writer);
        else if (key == DESCRIPTION_ABILITIES)
            write_abilities(&description->abilities, writer);
        else
            writer_number(writer, NULL, description_number(description, key));
    }
    writer_end(writer);
}

static bool read_abilities(const struct evoron_value *words, struct abilities *abilities,
                           struct error *error)
{
    for (size_t i = 0; i < evoron_value_count(words); i++) {
        const char *word = evoron_value_text(evoron_value_at(words, i));
        if (!abilities_add(abilities, word ? word : "", word ? strlen(word) : 0, error))
            return false;
    }
    return true;
}

static bool read_key(const struct evoron_value *value, enum description_key key,
                     struct description *description, struct error *error)
{
    if (evoron_value_kind(value) == EVORON_VALUE_NULL)
        return true;
    if (key == DESCRIPTION_HOME)
        return params_place(value, &description->home, error);
    if (key == DESCRIPTION_ABILITIES)
        return read_abilities(value, &description->abilities, error);
    return description_set(description, key, evoron_value_number(value), error);
}

bool carried_read_description(const void *bytes, size_t size, struct description *description,
                              struct error *error)
{
    *description = (struct description){0};
    if (!rpc_value_is_whole(bytes, size))
        return error_set(error, ERROR_BAD_REQUEST, "it is not MessagePack");
    struct evoron_message *message = message_decode(bytes, size, error);
    const struct evoron_value *list = evoron_message_value(message);
    bool is_read = message != NULL;
    for (enum description_key key = 0; is_read && key < DESCRIPTION_KEYS; key++)
        is_read = read_key(evoron_value_at(list, key), key, description, error);
    evoron_message_destroy(message);
    return is_read && description_settle(description, &(enum description_key){0}, error);
}
