/* evoron-forecast. daemon/common/input/currents/protocol.h says how it is asked. */
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <unistd.h>

#include "daemon/helpers/forecast/order.h"

/* If a file takes all the memory, the kernel should end this process, and not the vehicle's. */
static void volunteer_for_killing(void)
{
    FILE *score = fopen("/proc/self/oom_score_adj", "we");
    if (score) {
        fputs("1000", score);
        fclose(score);
    }
}

int main(int argc, char **argv)
{
    struct forecast_order order;
    if (argc != 2 || strcmp(argv[1], FORECAST_PROTOCOL) != 0 ||
        recv(STDOUT_FILENO, &order, sizeof order, MSG_WAITALL) != sizeof order) {
        fputs(FORECAST_HELPER ": evorond and evoronctl run this program to read a forecast; see "
                              "evoronctl help shore\n",
              stderr);
        return FORECAST_EXIT_USAGE;
    }
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    volunteer_for_killing();
    setenv("NCRCENV_IGNORE", "1", true);
    /* Programs that bring a PROJ of their own leave these pointing at tables that ours cannot use.
     */
    unsetenv("PROJ_LIB");
    unsetenv("PROJ_DATA");
    order_answer(&order, STDIN_FILENO, STDOUT_FILENO);
    /* The caller kills this process once it has the answer, and would cut exit handlers short. */
    _exit(EXIT_SUCCESS);
}
