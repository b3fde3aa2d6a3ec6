/* The keys and values of another program's file, with the lines that they stand on. */
#pragma once

#include "scene/scene.h"

typedef struct {
    char *key, *text;
    int line, table;
    bool is_quoted;
} Pair;

typedef struct {
    Pair *items;
    size_t count, capacity;
} Pairs;

/* Copies the text. */
bool pairs_add(Pairs *pairs, Pair pair, Error *error);
bool pairs_from_toml(Pairs *pairs, const char *text, Error *error);
void pairs_clear(Pairs *pairs);

/* The first with that key, in any letter case, or NULL. */
const Pair *pairs_find(const Pairs *pairs, const char *key);

/* Sets the setting from that key, or else from `otherwise` unless that is NULL. */
bool pairs_copy(const Pairs *pairs, const char *key, Scene *scene, const char *setting, const char *otherwise,
                Error *error);

/* Leave `*value` alone if the key is missing. */
bool pairs_real(const Pairs *pairs, const char *key, double *value, Error *error);
bool pairs_switch(const Pairs *pairs, const char *key, bool *value, Error *error);

/* Rejects a key whose number or switch is not `neutral`, because it asks for the thing named. */
bool pairs_require(const Pairs *pairs, const char *key, double neutral, const char *lacking, Error *error);
bool pair_refuse(const Pair *pair, const char *lacking, Error *error);

/* Sets the size if the file gives either side. */
bool pairs_copy_size(const Pairs *pairs, const char *width_key, const char *height_key, Size usual,
                     Scene *scene, Error *error);

bool scene_set_orientation(Scene *scene, double rotate, bool reflect, Error *error);
