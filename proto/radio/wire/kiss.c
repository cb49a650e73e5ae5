#include "proto/radio/wire/kiss.h"

enum { FEND = 0xc0, FESC = 0xdb, TFEND = 0xdc, TFESC = 0xdd, DATA_COMMAND = 0 };

size_t kiss_encode(const uint8_t *frame, size_t size, uint8_t stream[KISS_MAX_SIZE])
{
    size_t count = 0;
    stream[count++] = FEND;
    stream[count++] = DATA_COMMAND;
    for (size_t i = 0; i < size; i++) {
        if (frame[i] == FEND || frame[i] == FESC) {
            stream[count++] = FESC;
            stream[count++] = frame[i] == FEND ? TFEND : TFESC;
        } else {
            stream[count++] = frame[i];
        }
    }
    stream[count++] = FEND;
    return count;
}

size_t kiss_decode(struct kiss_decoder *decoder, uint8_t byte, const uint8_t **frame)
{
    bool was_escaped = decoder->is_escaped;
    decoder->is_escaped = byte == FESC;
    if (byte == FESC)
        return 0;
    if (byte != FEND) {
        if (was_escaped)
            byte = byte == TFEND ? FEND : FESC;
        decoder->bytes[decoder->count++] = byte;
        if (decoder->count < sizeof decoder->bytes)
            return 0;
    }
    size_t count = decoder->count;
    decoder->count = 0;
    *frame = decoder->bytes + 1;
    return count > 0 ? count - 1 : 0;
}
