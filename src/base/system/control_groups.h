/* The limits of a Linux container, in control groups of either version. */
#pragma once

/* Each is infinity if there is no limit. They read /proc and /sys below `root`, which is "" but in tests. */
double control_group_memory_room(const char *root);
double control_group_processors(const char *root);

/* What Linux could give without swapping, in bytes, or infinity. */
double available_memory(const char *root);
