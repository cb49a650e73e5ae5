#include "daemon/common/render/text/xml.h"

#include <string.h>

#include "lib/base/utf8.h"

void xml_escape(FILE *out, const char *text)
{
    while (*text) {
        uint32_t character = 0;
        size_t length = utf8_decode(text, strnlen(text, 4), &character);
        /* XML has no way to write these. */
        if (length == 0 || utf8_is_control(character) || character == 0xfffe || character == 0xffff)
            fputs("\xef\xbf\xbd", out);
        else if (strchr("<>&\"", *text))
            fprintf(out, "&#%d;", *text);
        else
            fwrite(text, 1, length, out);
        text += length > 0 ? length : 1;
    }
}
