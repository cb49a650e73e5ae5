/* Every NAME_fuzz.c defines this. libFuzzer calls it in `make fuzz`, replay.c in `make check`. */
#ifndef EVORON_TESTS_FUZZ_FUZZ_H
#define EVORON_TESTS_FUZZ_FUZZ_H

#include <stddef.h>
#include <stdint.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

#endif
