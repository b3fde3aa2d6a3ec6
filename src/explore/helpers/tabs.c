#include "explore/helpers/tabs.h"

#include "base/threads/monitor.h"

/* With those of the jobs and of the helper that opens files, the shares of the memory come to one. */
static const struct {
    double memory_share;
    int most_threads;
} ROLES[] = {[HELPER_VIEW] = {0.32, 0}, [HELPER_INSET] = {0.02, 2}, [HELPER_THUMBNAILS] = {0.08, 4}};

void tabs_init(Tabs *tabs, const Nursery *nursery, const char *folder) {
    *tabs = (Tabs){.lock = PTHREAD_MUTEX_INITIALIZER};
    for (Tab *tab = tabs->tabs; tab < tabs->tabs + MOST_TABS; tab++) {
        for (int role = 0; role < HELPER_COUNT; role++)
            supervisor_init(&tab->supervisors[role], nursery, folder, ROLES[role].memory_share,
                            ROLES[role].most_threads);
    }
}

static void set_share(Tab *tab, double share) {
    for (int role = 0; role < HELPER_COUNT; role++)
        supervisor_set_share(&tab->supervisors[role], share * ROLES[role].memory_share);
}

static void share_out(Tabs *tabs, bool has_newcomer) {
    int open = 0;
    for (Tab *tab = tabs->tabs; tab < tabs->tabs + MOST_TABS; tab++) {
        if (tab->is_open && clock_seconds() > tab->expires) tab->is_open = false, set_share(tab, 0);
        open += tab->is_open;
    }
    for (Tab *tab = tabs->tabs; tab < tabs->tabs + MOST_TABS; tab++) {
        if (tab->is_open && (has_newcomer || open != tabs->sharers)) set_share(tab, 1.0 / open);
    }
    tabs->sharers = open;
}

/* NULL if the page has none. */
static Tab *tab_of(Tabs *tabs, int64_t page) {
    for (Tab *tab = tabs->tabs; tab < tabs->tabs + MOST_TABS; tab++) {
        if (tab->is_open && !tab->is_left && tab->page == page) return tab;
    }
    return NULL;
}

static Tab *spare_tab(Tabs *tabs) {
    Tab *best = tabs->tabs;
    for (Tab *tab = tabs->tabs; tab < tabs->tabs + MOST_TABS; tab++) {
        if (tab->is_open && tab->is_left) return tab;
        if (best->is_open && (!tab->is_open || tab->used < best->used)) best = tab;
    }
    return best;
}

Supervisor *tabs_helper(Tabs *tabs, int64_t page, HelperRole role) {
    pthread_mutex_lock(&tabs->lock);
    Tab *known = tab_of(tabs, page), *tab = known ? known : spare_tab(tabs);
    tab->is_open = true, tab->is_left = false, tab->page = page;
    tab->used = clock_seconds(), tab->expires = tab->used + SECONDS_OF_SILENCE;
    share_out(tabs, !known);
    pthread_mutex_unlock(&tabs->lock);
    return &tab->supervisors[role];
}

static void note(Tabs *tabs, int64_t page, bool is_left, double seconds) {
    pthread_mutex_lock(&tabs->lock);
    Tab *tab = tab_of(tabs, page);
    if (tab) tab->is_left = is_left, tab->expires = clock_seconds() + seconds;
    share_out(tabs, false);
    pthread_mutex_unlock(&tabs->lock);
}

void tabs_note_alive(Tabs *tabs, int64_t page) { note(tabs, page, false, SECONDS_OF_SILENCE); }

void tabs_note_left(Tabs *tabs, int64_t page) {
    enum { SECONDS_TO_RELOAD = 5 };
    note(tabs, page, true, SECONDS_TO_RELOAD);
}

void tabs_close(Tabs *tabs) {
    for (Tab *tab = tabs->tabs; tab < tabs->tabs + MOST_TABS; tab++) {
        for (int role = 0; role < HELPER_COUNT; role++) supervisor_close(&tab->supervisors[role]);
    }
}
