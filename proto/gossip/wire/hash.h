/* The two hashes of the protocol. Both are part of the packet format. */
#ifndef EVORON_PROTO_GOSSIP_WIRE_HASH_H
#define EVORON_PROTO_GOSSIP_WIRE_HASH_H

#include <stddef.h>
#include <stdint.h>

/* SipHash-2-4 under a key of zeros. */
uint64_t hash_bytes(const void *data, size_t size);
uint64_t hash_text(const char *text);

/* The finaliser of SplitMix64. */
static inline uint64_t hash_mix(uint64_t bits)
{
    bits = (bits ^ bits >> 30) * UINT64_C(0xbf58476d1ce4e5b9);
    bits = (bits ^ bits >> 27) * UINT64_C(0x94d049bb133111eb);
    return bits ^ bits >> 31;
}

/* The next number of SplitMix64. The vehicle's own choices come from it, and never travel. */
static inline uint64_t hash_draw(uint64_t *state)
{
    return hash_mix(*state += UINT64_C(0x9e3779b97f4a7c15));
}

#endif
