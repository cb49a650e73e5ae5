#include "daemon/common/render/text/styled.h"

#include <string.h>
#include <wchar.h>

#include "lib/base/utf8.h"

/* Returns the length of the first character. One that must not be shown becomes '?'. */
static size_t next_character(const char *text, size_t size, uint32_t *character)
{
    size_t length = utf8_decode(text, size, character);
    if (length == 0 || utf8_is_control(*character))
        *character = '?';
    return length > 0 ? length : 1;
}

void styled_write(struct styled_stream out, enum style style, const char *text, size_t size)
{
    bool styled = style != STYLE_PLAIN && out.has_colour;
    if (styled)
        fprintf(out.file, "\033[%dm", (int)style);
    for (size_t at = 0, length; at < size; at += length) {
        uint32_t character = 0;
        length = next_character(text + at, size - at, &character);
        if (character < 0x80)
            putc((int)character, out.file);
        else
            fwrite(text + at, 1, length, out.file);
    }
    if (styled)
        fputs("\033[0m", out.file);
}

void styled_print(struct styled_stream out, enum style style, const char *text)
{
    styled_write(out, style, text, strlen(text));
}

size_t styled_width(const char *text, size_t size)
{
    size_t columns = 0;
    for (size_t at = 0; at < size;) {
        uint32_t character = 0;
        at += next_character(text + at, size - at, &character);
        int width = wcwidth((wchar_t)character);
        columns += width < 0 ? 1 : (size_t)width;
    }
    return columns;
}
