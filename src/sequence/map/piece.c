#include "sequence/map/piece.h"

#include <pthread.h>

int64_t last_survey_of(const Map *map) {
    return (int64_t)ceil((map->deepest_row + map->rows_per_octave) / map->strip_rows - 1e-6);
}

static int block_side(int each, int rows) {
    int side = BLOCK_SIDE;
    while (side * each > BLOCK_SIDE || side > rows) side /= 2;
    return side;
}

PieceLayout piece_layout(const Map *map, int tier) {
    if (tier == SURVEY)
        return (PieceLayout){.across = SURVEY_BLOCKS, .down = 1, .block_samples = SURVEY_BLOCK_SAMPLES};
    const int level = tier ? map->first_levels[tier] - 1 : 0,
              side = block_side(map->each, map->strip_rows >> level);
    return (PieceLayout){level, side, (map->columns >> level) / side, (map->strip_rows >> level) / side,
                         side * side * map->each * map->each};
}

static int even_bits(unsigned place) {
    place = (place & 0x1111) | (place >> 1 & 0x2222);
    place = (place & 0x0303) | (place >> 2 & 0x0c0c);
    return (int)((place & 0xf) | (place >> 4 & 0xf0));
}

void list_block_spots(Spot spots[BLOCK_SAMPLES], int each) {
    const int side = block_side(each, BLOCK_SIDE);
    for (unsigned texel = 0; texel < (unsigned)(side * side); texel++)
        for (int k = 0; k < each * each; k++)
            *spots++ = (Spot){(uint8_t)(even_bits(texel) * each + k % each),
                              (uint8_t)(even_bits(texel >> 1) * each + k / each)};
}

double piece_log_unit(const Map *map, PieceName name) {
    const double row = (double)name.strip * map->strip_rows +
                       (name.tier == SURVEY ? -map->rows_per_octave : map->strip_rows);
    return log_pixel_at(map->size, map_log_zoom_at(map, row));
}

bool piece_begin(Piece *piece, const Map *map, PieceName name, Error *error) {
    const PieceLayout layout = piece_layout(map, name.tier);
    const size_t bytes =
        sizeof(PieceHead) + (size_t)(layout.across * layout.down) * sizeof piece_head(piece)->blocks[0];
    piece->count = 0;
    if (!buffer_reserve(piece, bytes)) return fail_memory(error, "the map");
    memset(piece->bytes, 0, piece->count = bytes);
    PieceHead *head = piece_head(piece);
    head->name = name, head->log_unit = piece_log_unit(map, name), head->deepest_row = map->deepest_row;
    return true;
}

bool piece_add(Piece *piece, int block, Bytes bytes, Error *error) {
    static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
    pthread_mutex_lock(&lock);
    piece_head(piece)->blocks[block].start = piece->count;
    piece_head(piece)->blocks[block].count = bytes.count;
    const bool ok = buffer_add(piece, bytes.start, bytes.count);
    pthread_mutex_unlock(&lock);
    return ok || fail_memory(error, "the map");
}
