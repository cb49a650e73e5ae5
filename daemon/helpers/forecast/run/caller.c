#include "daemon/helpers/forecast/run/caller.h"

#include <assert.h>
#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#include "lib/base/error.h"

#define PULSE_SECONDS 0.1

enum { WARNINGS_MAX = 12 };

static int output;
static char warnings[WARNINGS_MAX][ERROR_MESSAGE_SIZE];
static size_t warning_count;
static struct forecast_progress progress;
static double next_pulse;

void caller_open(int descriptor)
{
    output = descriptor;
    warning_count = 0;
    progress = (struct forecast_progress){0};
}

static void write_all(const void *data, size_t size)
{
    for (size_t done = 0; done < size;) {
        ssize_t count = write(output, (const char *)data + done, size - done);
        if (count < 0 && errno != EINTR)
            _exit(EXIT_FAILURE);
        done += count > 0 ? (size_t)count : 0;
    }
}

void caller_send(enum forecast_frame_kind kind, const void *data, size_t size)
{
    struct forecast_frame frame = {kind, (uint32_t)size};
    assert(frame.size == size);
    write_all(&frame, sizeof frame);
    write_all(data, size);
}

void caller_warn(const char *format, ...)
{
    if (warning_count == WARNINGS_MAX)
        return;
    char *text = warnings[warning_count];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, ERROR_MESSAGE_SIZE, format, arguments);
    va_end(arguments);
    for (size_t i = 0; i < warning_count; i++)
        if (strcmp(warnings[i], text) == 0)
            return;
    warning_count++;
    caller_send(FRAME_WARNING, text, strlen(text));
}

void caller_set_progress(uint64_t bytes, uint64_t total)
{
    progress = (struct forecast_progress){bytes, total};
}

void caller_pulse(void)
{
    struct timespec clock;
    clock_gettime(CLOCK_MONOTONIC_COARSE, &clock);
    double now = (double)clock.tv_sec + (double)clock.tv_nsec / 1e9;
    if (now < next_pulse)
        return;
    next_pulse = now + PULSE_SECONDS;
    caller_send(FRAME_PROGRESS, &progress, sizeof progress);
}
