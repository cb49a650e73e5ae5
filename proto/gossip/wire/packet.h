/*
 * A packet is a run of MessagePack arrays: the header, then items in any number and order.
 *
 *     header   [version, swarm, flags, digest, members, <the sender's record>]
 *     record   [0, handle, generation, stamp, age, status, position, condition, withheld position]
 *     profile  [1, generation, id, address or nil, settings, interval]
 *     flow     [2, counter, setter, age, nil or [speed, toward]]
 *     pull     [3, salt, first, last, unit, flow, entries]
 *     errand   [4, wards]
 *     verdict  [5, handle, generation, proof]
 *     echo     [6, clock, count, longest, limit]
 *
 * A position is nil or [east, north, age]. These are the store's items:
 *
 *     summary     [7, digest, hint]
 *     store pull  [8, salt, split, ranges, lines]
 *     piece       [9, author, number, age, size, offset, bytes]
 *     gap         [10, author, first, last]
 *     digests     [11, salt, range, parts]
 *
 * A reader skips the trailing fields, flags and items that it does not know. docs/protocol.md
 * describes each field.
 */
#ifndef EVORON_PROTO_GOSSIP_WIRE_PACKET_H
#define EVORON_PROTO_GOSSIP_WIRE_PACKET_H

#include "proto/gossip/wire/address.h"
#include "proto/gossip/wire/settings_hashes.h"
#include "proto/gossip/wire/store_items.h"

enum {
    PACKET_VERSION = 1,
    PACKET_MAX_ITEMS = 192,
    PACKET_INTERVAL_UNIT = 100,
    PULL_MAX_ENTRIES = 64,
    PULL_ENTRY_SIZE = 3,
    PULL_MAX_FIXED_SIZE = 35,
    ERRAND_MAX_WARDS = 4,
    ERRAND_WARD_SIZE = 3,
};

#define PACKET_MAX_FLOW_COUNTER ((uint64_t)INT64_MAX)

enum packet_flag {
    PACKET_WANT_ANSWER = 1 << 0,
    PACKET_WANT_PROFILE = 1 << 1,
    PACKET_REPLY = 1 << 2, /* It draws only the replies that it asks for, so none echo for ever. */
    PACKET_GROUP = 1 << 3, /* It was sent to the multicast group. */
    PACKET_TWIN = 1 << 4,  /* The sender gives way to a live vehicle with the same id. */
    PACKET_CARRIED = 1 << 5, /* From a courier: all its records are of others, the header's too. */
    PACKET_LONELY = 1 << 6,  /* The sender hears nobody, or only a seed. */
};

/* As the sender of the packet sees it. */
enum record_status {
    RECORD_ALIVE,
    RECORD_FAILED,
    RECORD_LEFT,
};

/* What changes all the time. Only the vehicle itself writes a new generation or stamp. */
struct packet_record {
    uint64_t handle;     /* The hash of its id. */
    uint32_t generation; /* A count above 16 bits drawn at its start. */
    uint32_t stamp;      /* Its own clock, from 1 in each generation. */
    uint32_t age;        /* Since that stamp. */
    enum record_status status;
    bool has_position;
    int32_t east, north;
    uint32_t position_age; /* At that stamp. */
    bool has_condition;    /* A released daemon writes none, and relays none. */
    struct gossip_condition condition;
};

/* What holds for a whole generation. */
struct profile {
    uint64_t handle; /* Derived from the id; it does not travel. */
    uint32_t generation;
    char id[GOSSIP_MAX_ID_LENGTH + 1];
    struct gossip_address address; /* None in the sender's own. */
    struct settings_hashes hashes;
    uint16_t interval; /* In PACKET_INTERVAL_UNIT. */
};

struct flow_order {
    uint64_t counter;
    char setter[GOSSIP_MAX_ID_LENGTH + 1];
    uint32_t age;
    bool is_set;
    double speed, toward;
};

/* What the sender knows of the handles from `first` to `last`, which may wrap. */
struct pull {
    uint16_t salt;
    uint64_t first, last;
    uint32_t unit;
    uint32_t flow;
    size_t count;
    uint8_t entries[PULL_MAX_ENTRIES * PULL_ENTRY_SIZE];
};

/* Asks the receiver to carry the sender's record to some others. */
struct errand {
    size_t count;
    uint64_t wards[ERRAND_MAX_WARDS]; /* Handles, of which only the leading bytes travel. */
};

/* The sender has dropped that vehicle, after asking it. */
struct verdict {
    uint64_t handle;
    uint32_t generation;
    uint32_t proof; /* The least stamp that outranks the verdict. */
};

/* What the sender has seen of the receiver's datagrams. */
struct echo {
    uint32_t clock;   /* The receiver's, in the newest, advanced by the time since it came. */
    uint8_t count;    /* Of all that came, modulo 256. */
    uint16_t longest; /* Lately; 0 if none was longer than GOSSIP_MIN_PACKET_SIZE. */
    uint16_t limit;   /* To which the sender has had to shorten its own, or 0. */
};

enum item_kind {
    ITEM_RECORD,
    ITEM_PROFILE,
    ITEM_FLOW,
    ITEM_PULL,
    ITEM_ERRAND,
    ITEM_VERDICT,
    ITEM_ECHO,
    ITEM_SUMMARY,
    ITEM_STORE_PULL,
    ITEM_PIECE,
    ITEM_GAP,
    ITEM_DIGESTS,
};

struct item {
    enum item_kind kind;
    union {
        struct packet_record record;
        struct profile profile;
        struct flow_order flow;
        struct pull pull;
        struct errand errand;
        struct verdict verdict;
        struct echo echo;
        struct store_summary summary;
        struct store_pull store_pull;
        struct store_piece piece;     /* It points into the bytes that were read. */
        struct store_digests digests; /* So does this. */
        struct store_gap gap;
    };
};

struct packet_header {
    uint32_t version;
    uint32_t swarm;
    uint32_t flags;
    uint16_t digest;
    uint16_t members;            /* The size of the swarm, as far as the sender can tell. */
    struct packet_record sender; /* Its age is at most UINT16_MAX. */
};

struct packet {
    struct packet_header header;
    size_t item_count;
    struct item items[PACKET_MAX_ITEMS];
};

enum packet_outcome {
    PACKET_VALID,
    PACKET_MALFORMED,
    PACKET_FOREIGN,
    PACKET_NEWER, /* Only the version and the swarm were read. */
    PACKET_NO_MEMORY,
    PACKET_UNOPENED, /* It lacks a seal that fits. */
};

/* Checks every field. Of a malformed packet, `*field` names the first that is wrong. */
enum packet_outcome packet_read(const uint8_t *data, size_t size, uint32_t swarm,
                                struct packet *packet, const char **field);

bool packet_position_is_valid(int64_t east, int64_t north);

/* A condition travels as one number. */
unsigned packet_condition_code(struct gossip_condition condition);
struct gossip_condition packet_condition_of(uint64_t code);

/* Generations wrap round, so that any can be outbid. */
static inline bool generation_is_newer(uint32_t a, uint32_t b)
{
    return a != b && a - b < UINT32_C(1) << 31;
}

struct packet_writer {
    size_t size, header_size, item_count;
    size_t bare_header_size; /* Without the condition and what follows it. */
    size_t limit;            /* May be lowered, down to `size`, between items. */
    bool overflowed;
    struct gossip_address source; /* Of the datagram, for the profiles that have no address. */
    uint8_t data[GOSSIP_MAX_PACKET_SIZE];
};

/* The header and any one item fit the smallest packet_size, sealed; a pull with fewer entries. */
void packet_begin(struct packet_writer *writer, const struct packet_header *header, size_t limit);

/* Each adds the whole item, or nothing if it does not fit. */
bool packet_add_record(struct packet_writer *writer, const struct packet_record *record);
bool packet_add_profile(struct packet_writer *writer, const struct profile *profile);
bool packet_add_flow(struct packet_writer *writer, const struct flow_order *flow);
bool packet_add_pull(struct packet_writer *writer, const struct pull *pull);
bool packet_add_errand(struct packet_writer *writer, const struct errand *errand);
bool packet_add_verdict(struct packet_writer *writer, const struct verdict *verdict);
bool packet_add_echo(struct packet_writer *writer, const struct echo *echo);
bool packet_add_summary(struct packet_writer *writer, const struct store_summary *summary);
bool packet_add_store_pull(struct packet_writer *writer, const struct store_pull *pull);
bool packet_add_digests(struct packet_writer *writer, const struct store_digests *digests);
bool packet_add_gap(struct packet_writer *writer, const struct store_gap *gap);

/* Adds as much of it as fits, and returns whether that was all. */
bool packet_add_piece(struct packet_writer *writer, const struct store_piece *piece);

#endif
