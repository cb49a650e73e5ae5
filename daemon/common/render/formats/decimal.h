/* Numbers as text that reads back as the same bits. */
#ifndef EVORON_DAEMON_COMMON_RENDER_FORMATS_DECIMAL_H
#define EVORON_DAEMON_COMMON_RENDER_FORMATS_DECIMAL_H

struct decimal {
    char text[32];
};

/* The shortest rounding of a finite number that reads back the same. It has a point or an `e`. */
struct decimal decimal_of(double number);

#endif
