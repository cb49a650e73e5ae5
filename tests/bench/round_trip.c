/*
 * round_trip SOCKET: prints the median microseconds of a `neighbours` call to the daemon there, and
 * of the same bytes bounced off a bare echo in another process. The two take turns, so that both
 * meet the same machine.
 */
#include <err.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <sys/wait.h>
#include <unistd.h>
#include <uv.h>

enum {
    TURNS = 40,
    TRIPS_A_TURN = 1000,
    TRIPS = TURNS * TRIPS_A_TURN,
};

static const char REQUEST[] = "\x94\x00\x01\xaaneighbours\x90";

static int start_echo(void)
{
    int ends[2];
    pid_t child;
    if (socketpair(AF_UNIX, SOCK_STREAM, 0, ends) != 0 || (child = fork()) < 0)
        err(EXIT_FAILURE, "cannot start the echo");
    close(ends[child == 0 ? 0 : 1]);
    if (child != 0)
        return ends[0];
    char bytes[256];
    ssize_t size;
    do
        size = read(ends[1], bytes, sizeof bytes);
    while (size > 0 && write(ends[1], bytes, (size_t)size) == size);
    _exit(EXIT_SUCCESS);
}

static int connect_to(const char *path)
{
    struct sockaddr_un address = {.sun_family = AF_UNIX};
    snprintf(address.sun_path, sizeof address.sun_path, "%s", path);
    int fd = socket(AF_UNIX, SOCK_STREAM, 0);
    if (fd < 0 || connect(fd, (struct sockaddr *)&address, sizeof address) != 0)
        err(EXIT_FAILURE, "%s", path);
    return fd;
}

/* A reply this small comes in one piece. Its fourth byte tells a result from an error. */
static void take_turn(int fd, char fourth_byte, uint64_t *nanoseconds)
{
    char reply[16384];
    for (int i = 0; i < TRIPS_A_TURN; i++) {
        uint64_t start = uv_hrtime();
        if (write(fd, REQUEST, sizeof REQUEST - 1) < 0 || read(fd, reply, sizeof reply) < 4 ||
            reply[0] != REQUEST[0] || reply[3] != fourth_byte)
            errx(EXIT_FAILURE, "a call failed");
        nanoseconds[i] = uv_hrtime() - start;
    }
}

static int compare(const void *a, const void *b)
{
    uint64_t left = *(const uint64_t *)a;
    uint64_t right = *(const uint64_t *)b;
    return (left > right) - (left < right);
}

static double median_microseconds(uint64_t *nanoseconds)
{
    qsort(nanoseconds, TRIPS, sizeof *nanoseconds, compare);
    uint64_t median = nanoseconds[TRIPS / 2];
    return (double)median / 1000;
}

int main(int argc, char **argv)
{
    static uint64_t calls[TRIPS];
    static uint64_t echoes[TRIPS];
    if (argc != 2)
        errx(2, "usage: round_trip SOCKET");
    int echo = start_echo();
    int evorond = connect_to(argv[1]);
    for (size_t done = 0; done < TRIPS; done += TRIPS_A_TURN) {
        take_turn(evorond, '\xc0', calls + done);
        take_turn(echo, REQUEST[3], echoes + done);
    }
    close(echo);
    wait(NULL);
    printf("%f %f\n", median_microseconds(calls), median_microseconds(echoes));
    return EXIT_SUCCESS;
}
