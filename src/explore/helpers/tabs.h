/* The helpers of each of the browser's tabs, which share the memory for pictures evenly. A page draws a
 * number when it is loaded, and gives that with each request. */
#pragma once

#include "explore/helpers/supervisor.h"

typedef enum { HELPER_VIEW, HELPER_INSET, HELPER_THUMBNAILS, HELPER_COUNT } HelperRole;

/* One more takes the place of the tab that was used longest ago, which paints again when it is looked at. */
enum { MOST_TABS = 6 };

/* A page in the background may call only once a minute. */
enum { SECONDS_OF_SILENCE = 150 };

typedef struct {
    bool is_open, is_left;
    int64_t page;
    double used, expires;
    Supervisor supervisors[HELPER_COUNT];
} Tab;

typedef struct {
    pthread_mutex_t lock;
    Tab tabs[MOST_TABS];
    int sharers;
} Tabs;

void tabs_init(Tabs *tabs, const Nursery *nursery, const char *folder);

Supervisor *tabs_helper(Tabs *tabs, int64_t page, HelperRole role);

void tabs_note_alive(Tabs *tabs, int64_t page);

/* Its helpers wait a moment for the next page, so that a reload finds its reference. */
void tabs_note_left(Tabs *tabs, int64_t page);

void tabs_close(Tabs *tabs);
