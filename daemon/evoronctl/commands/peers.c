#include <stdio.h>

#include "daemon/evoronctl/command.h"
#include "daemon/render/reply/tree.h"
#include "daemon/render/text/listing.h"
#include "daemon/render/text/units.h"

static bool print_peers(struct session *session, const struct evoron_value *reply)
{
    const struct evoron_value *peers = tree_get(reply, "peers");
    if (evoron_value_count(peers) == 0) {
        puts("No peers: this vehicle is alone.");
        return true;
    }
    struct listing listing;
    listing_begin(&listing, "PEER\tSTATE\tADDRESS\tPOSITION\tAGE", "<<<<>");
    TREE_EACH (peer, peers) {
        const char *address = tree_text(peer.value, "address");
        listing_add(&listing, "%s\t%s\t%s\t%s\t%s\n", tree_id(peer.value),
                    tree_text(peer.value, "state"), *address ? address : "-",
                    units_place(tree_get(peer.value, "position")).text,
                    units_duration(tree_number(peer.value, "age")).text);
    }
    return listing_end(&listing, &session->error);
}

bool peers_run(struct session *session)
{
    return session_add_id_if_given(session) && session_show(session, "peers", print_peers);
}
