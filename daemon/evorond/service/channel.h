/*
 * The way to a device: TCP, UDP or a serial line, opened again however often it breaks.
 * It knows when what it reads may have waited in the kernel, because the daemon was not running.
 */
#ifndef EVORON_DAEMON_EVOROND_SERVICE_CHANNEL_H
#define EVORON_DAEMON_EVOROND_SERVICE_CHANNEL_H

#include <uv.h>

#include "daemon/common/input/config/channel_address.h"
#include "daemon/evorond/service/lookup.h"

/* When bytes reached this computer, by clock_now(). The two differ if the bytes may have waited. */
struct arrival {
    int64_t earliest;
    int64_t read_at;
};

/* Set the first seven members, and zero the rest. The callbacks may send. */
struct channel {
    uv_loop_t *loop;
    struct channel_address address;
    int64_t timeout; /* ms without channel_confirm() after which it starts afresh; 0 for ever */
    bool is_timed;   /* the moment of arrival matters, so bytes are never left to gather */
    void (*on_open)(void *context);
    void (*on_bytes)(void *context, const uint8_t *bytes, size_t size, struct arrival arrival);
    void *context;

    struct lookup *lookup;
    unsigned attempts;           /* picks among a name's addresses */
    struct channel_watch *watch; /* NULL between attempts */
    int fd;
    bool is_open;
    int error; /* libuv's code for why the last attempt ended, until one succeeds */
    int64_t confirmed_at;
    int64_t emptied_at;                          /* nothing was left to read then */
    struct sockaddr_storage sender, destination; /* of a channel that listens */
};

/* Call at the start, and then at every tick. */
void channel_tick(struct channel *channel);

/* Call from `on_bytes` when they show that the right device is at the other end. */
void channel_confirm(struct channel *channel);

/* Call from `on_bytes`. A channel that listens sends to whoever sent these, from then on. */
void channel_answer_sender(struct channel *channel);

bool channel_can_send(const struct channel *channel);

/* The bytes that were sent, and that the device has yet to take. */
size_t channel_unsent(const struct channel *channel);

/* One of its errors, in words. */
const char *channel_explain(const struct channel *channel, int error);

/* For short messages. What cannot be sent at once is lost. */
void channel_send(struct channel *channel, const void *bytes, size_t size);

void channel_close(struct channel *channel);

#endif
