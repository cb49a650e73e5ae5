#include <stdio.h>

#include "daemon/evoronctl/command.h"
#include "proto/gossip/wire/key.h"

bool keygen_run(struct session *session)
{
    struct gossip_key key;
    char text[GOSSIP_KEY_TEXT_SIZE];
    if (!gossip_key_generate(&key, &session->error))
        return false;
    gossip_key_format(&key, text);
    if (options_have(&session->options, OPTION_JSON))
        printf("{\"key\":\"%s\"}\n", text); /* Base64 needs no escapes. */
    else
        puts(text);
    return true;
}
