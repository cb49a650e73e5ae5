#include "daemon/evorond/transports/modem.h"

#include <stdlib.h>

#include "daemon/evorond/service/channel.h"
#include "proto/radio/wire/kiss.h"

struct modem {
    struct transport transport; /* first, so that it leads back here */
    struct transport_host host;
    struct channel channel;
    struct kiss_decoder decoder;
    int trouble;   /* libuv's code for why the link last failed, until it works */
    bool has_sent; /* since the link was opened */
};

static void on_open(void *context)
{
    struct modem *modem = context;
    modem->decoder = (struct kiss_decoder){0};
    modem->has_sent = false;
    /* A UDP socket opens whether or not anything listens. Only a refusal of a datagram tells. */
    if (modem->channel.address.kind != CHANNEL_UDP_OUT)
        modem->trouble = 0;
}

static void deliver(const struct modem *modem, const uint8_t *frame, size_t size, int64_t time)
{
    if (size > 0)
        modem->host.on_datagram(modem->host.context,
                                &(struct datagram_arrival){.bytes = frame, size, time});
}

static void on_bytes(void *context, const uint8_t *bytes, size_t size, struct arrival arrival)
{
    struct modem *modem = context;
    modem->trouble = 0;
    if (!channel_address_is_stream(&modem->channel.address)) {
        channel_answer_sender(&modem->channel);
        deliver(modem, bytes, size, arrival.earliest);
        return;
    }
    for (size_t i = 0; i < size; i++) {
        const uint8_t *frame = NULL;
        size_t length = kiss_decode(&modem->decoder, bytes[i], &frame);
        deliver(modem, frame, length, arrival.earliest);
    }
}

static bool modem_is_ready(const struct transport *transport)
{
    return channel_can_send(&((const struct modem *)transport)->channel);
}

/* A frame behind one that the modem has yet to take would be old, and in another's slot. */
static int modem_send(struct transport *transport, const struct gossip_datagram *datagrams,
                      size_t count)
{
    (void)count;
    struct modem *modem = (struct modem *)transport;
    struct channel *channel = &modem->channel;
    uint8_t stream[KISS_MAX_SIZE];
    modem->has_sent = true;
    if (!channel_address_is_stream(&channel->address))
        channel_send(channel, datagrams->data, datagrams->size);
    else if (channel_unsent(channel) <= RADIO_MIN_FRAME_SIZE + KISS_OVERHEAD)
        channel_send(channel, stream, kiss_encode(datagrams->data, datagrams->size, stream));
    return 1;
}

static void modem_tick(struct transport *transport, bool is_alone)
{
    (void)is_alone;
    struct modem *modem = (struct modem *)transport;
    if (!modem->channel.is_open && modem->channel.error != 0)
        modem->trouble = modem->channel.error;
    channel_tick(&modem->channel);
    if (modem->channel.is_open && modem->has_sent)
        modem->trouble = 0;
}

static void modem_list_warnings(const struct transport *transport, const struct reporter *reporter)
{
    const struct modem *modem = (const struct modem *)transport;
    const struct channel *channel = &modem->channel;
    char address[CHANNEL_ADDRESS_TEXT_SIZE];
    channel_address_format(&channel->address, address);
    int trouble = !channel->is_open && channel->error != 0 ? channel->error : modem->trouble;
    if (trouble != 0)
        reporter_warn(reporter, "the radio has no link on %s: %s; still trying", address,
                      channel_explain(channel, trouble));
    else if (channel->is_open && !channel_can_send(channel))
        reporter_warn(reporter,
                      "the radio has no link on %s: its bridge has yet to send a first datagram",
                      address);
}

static void modem_close(struct transport *transport)
{
    channel_close(&((struct modem *)transport)->channel);
}

static void modem_free(struct transport *transport)
{
    free(transport);
}

struct transport *modem_open(const struct transport_host *host,
                             const struct channel_address *address, struct error *error)
{
    struct modem *modem = calloc(1, sizeof *modem);
    if (!modem) {
        (void)error_no_memory(error);
        return NULL;
    }
    modem->transport = (struct transport){
        .is_ready = modem_is_ready,
        .send = modem_send,
        .tick = modem_tick,
        .list_warnings = modem_list_warnings,
        .close = modem_close,
        .free = modem_free,
    };
    modem->host = *host;
    modem->channel = (struct channel){
        .loop = host->loop,
        .address = *address,
        .is_timed = true,
        .on_open = on_open,
        .on_bytes = on_bytes,
        .context = modem,
    };
    channel_tick(&modem->channel);
    return &modem->transport;
}
