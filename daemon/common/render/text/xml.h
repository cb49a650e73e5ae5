#ifndef EVORON_DAEMON_COMMON_RENDER_TEXT_XML_H
#define EVORON_DAEMON_COMMON_RENDER_TEXT_XML_H

#include <stdio.h>

/* Writes UTF-8 as character data, fit for an element or a quoted attribute. */
void xml_escape(FILE *out, const char *text);

#endif
