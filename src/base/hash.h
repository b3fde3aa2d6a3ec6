/* Repeatable noise: the same key gives the same value on every machine and thread. */
#pragma once

#include <stdint.h>

static inline uint64_t hash_mix(uint64_t key) {
    key = (key + 1) * UINT64_C(0x9e3779b97f4a7c15);
    key = (key ^ key >> 32) * UINT64_C(0xd6e8feb86659fd93);
    key = (key ^ key >> 32) * UINT64_C(0xd6e8feb86659fd93);
    return key ^ key >> 32;
}

/* The next number in [0, 1) of the sequence that `state` was seeded for. */
static inline double random_unit(uint64_t *state) { return (double)(hash_mix((*state)++) >> 11) * 0x1p-53; }
