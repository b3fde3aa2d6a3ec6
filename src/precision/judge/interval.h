/* How far a share that was seen in a random sample may lie from the share in the whole. */
#pragma once

typedef struct {
    double low, high;
} Interval;

/* Wilson's score interval at 95%, which stays honest at shares of 0 and 1. With no trials it is 0 to 1. */
Interval wilson_interval(int successes, int trials);
