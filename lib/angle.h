/* Angles in degrees. */
#ifndef EVORON_LIB_ANGLE_H
#define EVORON_LIB_ANGLE_H

#define RADIANS_PER_DEGREE 0.017453292519943295

struct angle {
    double sin, cos;
};

/* Gives the same bits on every CPU, which libm does not promise. Exact at multiples of 90. */
struct angle angle_from_degrees(double degrees);

/* The direction of a step, clockwise from north: from 0 up to 360. */
double angle_heading(double east, double north);

#endif
