/* What the packet format fixes for every vehicle. */
#ifndef EVORON_PROTO_GOSSIP_WIRE_LIMITS_H
#define EVORON_PROTO_GOSSIP_WIRE_LIMITS_H

#include <stdbool.h>
#include <stdint.h>

enum {
    GOSSIP_MAX_VEHICLES = 10000, /* Alive or held, this one included. */
    GOSSIP_MAX_ID_LENGTH = 64,
    GOSSIP_MIN_PACKET_SIZE = 200,
    GOSSIP_MAX_PACKET_SIZE = 1400,     /* Whatever the transport. */
    GOSSIP_MAX_COORDINATE = 500000000, /* Millimetres from the origin. */
    GOSSIP_MAX_FLOW_SPEED = 1000000,   /* Metres a second. */
    GOSSIP_MAX_DESCRIPTION_SIZE = 1024,
    GOSSIP_FULL_CHARGE = 10000,
};

/* A released daemon sees a vehicle that is not in service as having no position. */
enum gossip_service {
    GOSSIP_SERVICE_IN,
    GOSSIP_SERVICE_OUT,
    GOSSIP_SERVICE_LOW,
    GOSSIP_SERVICE_UNDESCRIBED,
    GOSSIP_SERVICE_OBSERVER, /* It is no vehicle at all. */
    GOSSIP_SERVICE_COUNT,
};

/* What a record says besides the position. Zeroed, it is in service with an unknown charge. */
struct gossip_condition {
    enum gossip_service service;
    bool has_charge;
    uint16_t charge; /* Hundredths of a percent, up to GOSSIP_FULL_CHARGE; 0 if it is unknown. */
};

/* Typical sizes, for estimates. */
enum {
    PLAIN_DATAGRAM_SIZE = 77, /* A header and the seal. */
    PROFILE_SIZE = 43,
    RECORD_SIZE = 36,
};

/* What the whole swarm should have in common. */
enum gossip_setting {
    GOSSIP_SETTING_FLOW, /* The file's. It is not compared while a set flow overrides it. */
    GOSSIP_SETTING_METRIC,
    GOSSIP_SETTING_CRUISE_SPEED, /* It is not compared in a described swarm, or with an observer. */
    GOSSIP_SETTING_AREA,
    GOSSIP_SETTING_ORIGIN, /* A peer whose origin differs is reported without its position. */
    GOSSIP_SETTING_HOLD,   /* Gossip works this hash out itself. */
    /* The hash of each of these five must be 0 while the setting is at its default. */
    GOSSIP_SETTING_CURRENTS,
    GOSSIP_SETTING_ROUTES,
    GOSSIP_SETTING_RESOLUTION,
    GOSSIP_SETTING_CLEARANCE,
    GOSSIP_SETTING_JOBS_GOAL,
    GOSSIP_SETTING_COUNT,
};

#endif
