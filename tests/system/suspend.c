/*
 * Preloaded into a daemon, this makes a pause look like a suspend: the monotonic clock leaves out
 * the milliseconds that the test has written to the file $SLEPT_FILE. The boot clock runs on.
 */
#include <fcntl.h>
#include <stdint.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/syscall.h>
#include <time.h>
#include <unistd.h>

static const volatile int64_t *slept;

__attribute__((constructor)) static void map_file(void)
{
    const char *path = getenv("SLEPT_FILE");
    int fd = path ? open(path, O_RDONLY | O_CLOEXEC) : -1;
    slept = mmap(NULL, sizeof *slept, PROT_READ, MAP_SHARED, fd, 0);
    if (slept == MAP_FAILED)
        abort();
    close(fd);
}

/* NOLINTNEXTLINE(readability-inconsistent-declaration-parameter-name) */
int clock_gettime(clockid_t clock, struct timespec *time)
{
    int status = (int)syscall(SYS_clock_gettime, clock, time);
    if (slept && (clock == CLOCK_MONOTONIC || clock == CLOCK_MONOTONIC_COARSE)) {
        int64_t nanoseconds = time->tv_sec * INT64_C(1000000000) + time->tv_nsec - *slept * 1000000;
        *time = (struct timespec){nanoseconds / 1000000000, nanoseconds % 1000000000};
    }
    return status;
}
