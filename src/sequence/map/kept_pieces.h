/* The files of a kept map's pieces. docs/files.md gives their format. */
#pragma once

#include "base/files/path.h"
#include "sequence/map/piece.h"

typedef struct {
    const char *folder; /* NULL if no map is kept */
    uint64_t key;       /* tells its files from those of other maps */
    const Map *map;
    int threads;
} KeptPieces;

/* Whether the file looks whole and is this map's, by its head. */
bool kept_has(const KeptPieces *kept, PieceName name);

/* A piece that is missing, damaged or foreign is not found, which is no failure. */
bool kept_load(const KeptPieces *kept, PieceName name, Piece *piece, bool *is_found, Error *error);
bool kept_store(const KeptPieces *kept, const Piece *piece, Error *error);
