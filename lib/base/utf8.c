#include "lib/base/utf8.h"

#include <utf8proc.h>

size_t utf8_decode(const char *text, size_t size, uint32_t *character)
{
    /* Ids and files are nearly all ASCII, which is not worth a call for each byte. */
    if (size > 0 && (unsigned char)*text < 0x80) {
        *character = (unsigned char)*text;
        return 1;
    }
    utf8proc_int32_t decoded;
    utf8proc_ssize_t length =
        utf8proc_iterate((const utf8proc_uint8_t *)text, (utf8proc_ssize_t)size, &decoded);
    if (length <= 0)
        return 0;
    *character = (uint32_t)decoded;
    return (size_t)length;
}

bool utf8_is_control(uint32_t character)
{
    return character < 0x20 || (character >= 0x7f && character < 0xa0);
}

static size_t text_length(const char *text, size_t size, bool allow_controls)
{
    size_t at = 0;
    while (at < size) {
        uint32_t character = 0;
        size_t length = utf8_decode(text + at, size - at, &character);
        if (length == 0 || (!allow_controls && utf8_is_control(character)))
            break;
        at += length;
    }
    return at;
}

size_t utf8_valid_length(const char *text, size_t size)
{
    return text_length(text, size, true);
}

bool utf8_is_valid(const char *text, size_t size)
{
    return utf8_valid_length(text, size) == size;
}

bool utf8_is_printable(const char *text, size_t size)
{
    return text_length(text, size, false) == size;
}
