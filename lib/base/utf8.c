#include "lib/base/utf8.h"

size_t utf8_decode(const char *text, size_t size, uint32_t *character)
{
    static const uint32_t least_for_length[] = {[2] = 0x80, [3] = 0x800, [4] = 0x10000};
    const unsigned char *bytes = (const unsigned char *)text;
    if (size == 0)
        return 0;
    if (bytes[0] < 0x80) {
        *character = bytes[0];
        return 1;
    }
    size_t length = bytes[0] >= 0xf0 ? 4 : bytes[0] >= 0xe0 ? 3 : 2;
    if (bytes[0] < 0xc0 || bytes[0] >= 0xf8 || length > size)
        return 0;

    uint32_t value = bytes[0] & (0x7fU >> length);
    for (size_t i = 1; i < length; i++) {
        if ((bytes[i] & 0xc0) != 0x80)
            return 0;
        value = value << 6 | (bytes[i] & 0x3fU);
    }
    bool surrogate = value >= 0xd800 && value <= 0xdfff;
    if (value < least_for_length[length] || value > 0x10ffff || surrogate)
        return 0;
    *character = value;
    return length;
}

bool utf8_is_control(uint32_t character)
{
    return character < 0x20 || (character >= 0x7f && character < 0xa0);
}

static bool is_text(const char *text, size_t size, bool allow_controls)
{
    for (size_t at = 0; at < size;) {
        uint32_t character = 0;
        size_t length = utf8_decode(text + at, size - at, &character);
        if (length == 0 || (!allow_controls && utf8_is_control(character)))
            return false;
        at += length;
    }
    return true;
}

bool utf8_is_valid(const char *text, size_t size)
{
    return is_text(text, size, true);
}

bool utf8_is_printable(const char *text, size_t size)
{
    return is_text(text, size, false);
}
