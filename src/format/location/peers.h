/* Locations of the programs that save TOML or something like it: Fraktaler 3, rust-fractal and DeepDrill. */
#pragma once

#include "base/text/string_builder.h"
#include "format/text/pairs.h"

typedef enum { PEER_NONE, PEER_FRAKTALER, PEER_RUST_FRACTAL, PEER_DEEP_DRILL } Peer;

/* By its keys. PEER_NONE means that it is to be read as a scene file of our own. */
Peer peer_of(const Pairs *pairs);

/* With raw data, the escape radius is taken over too. */
bool peer_read(Scene *scene, Peer peer, const Pairs *pairs, bool has_raw_data, Error *error);

/* It does nothing if there is none. */
bool rust_fractal_read_palette(Scene *scene, const Pairs *pairs, Error *error);

void fraktaler_write(StringBuilder *builder, const Settings *settings);
