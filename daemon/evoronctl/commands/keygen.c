#include <stdio.h>

#include "daemon/evoronctl/commands/commands.h"
#include "proto/gossip/wire/key.h"

bool keygen_run(struct invocation *invocation)
{
    struct gossip_key key;
    char text[GOSSIP_KEY_TEXT_SIZE];
    if (!gossip_key_generate(&key, &invocation->error))
        return false;
    gossip_key_format(&key, text);
    if (options_have(&invocation->options, OPTION_JSON))
        printf("{\"key\":\"%s\"}\n", text); /* Base64 needs no escapes. */
    else
        puts(text);
    return true;
}
