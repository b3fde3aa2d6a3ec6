#include "sequence/map/kept_pieces.h"

#include "base/files/output_file.h"

#include <inttypes.h>
#include <stdlib.h>

#include <zlib.h>
#include <zstd.h>

_Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "a kept map has its low bytes first");

enum { KEPT_FORMAT = 1, MOST_BLOCK_BYTES = 1 << 30 };

typedef struct {
    char magic[8];
    uint32_t checksum; /* of the rest of this, and of the table of blocks */
    uint32_t format;
    uint64_t key;
    int64_t strip;
    int32_t tier, blocks;
    double log_unit, deepest_row;
    int64_t samples, unresolved, undecided;
    struct {
        uint32_t packed, squeezed;
    } sizes[];
} FileHead;

static const char MAGIC[8] = "HadalMap";

static Path path_of(const KeptPieces *kept, PieceName name) {
    char tier[16] = "survey";
    if (name.tier != SURVEY) (void)snprintf(tier, sizeof tier, "tier%d", name.tier);
    Path path;
    (void)snprintf(path.text, sizeof path.text, "%.4100s/%016" PRIx64 "-%07" PRId64 "-%s.piece", kept->folder,
                   kept->key, name.strip, tier);
    return path;
}

static int count_blocks(const KeptPieces *kept, PieceName name) {
    const PieceLayout layout = piece_layout(kept->map, name.tier);
    return layout.across * layout.down;
}

static size_t head_bytes(int blocks) { return sizeof(FileHead) + (size_t)blocks * 2 * sizeof(uint32_t); }

static uint32_t checksum_of(const FileHead *head, int blocks) {
    return (uint32_t)crc32_z(0, (const uint8_t *)head + offsetof(FileHead, format),
                             head_bytes(blocks) - offsetof(FileHead, format));
}

/* Rows beyond the deepest frame of their time were given too low a limit for a deeper zoom. */
static bool is_sound(const KeptPieces *kept, PieceName name, const FileHead *head, size_t file_bytes) {
    const int blocks = count_blocks(kept, name);
    size_t bytes = head_bytes(blocks);
    for (int k = 0; k < blocks; k++) {
        if (head->sizes[k].packed > MOST_BLOCK_BYTES || head->sizes[k].packed % 2) return false;
        bytes += head->sizes[k].squeezed;
    }
    return memcmp(head->magic, MAGIC, sizeof MAGIC) == 0 && head->checksum == checksum_of(head, blocks) &&
           head->format == KEPT_FORMAT && head->key == kept->key && head->strip == name.strip &&
           head->tier == name.tier && head->blocks == blocks && bytes == file_bytes &&
           head->deepest_row + 0.01 >=
               smaller(kept->map->deepest_row, (double)(name.strip + 1) * kept->map->strip_rows);
}

/* Gives the file, or only its head, to be freed. It is NULL unless that is sound. */
static FileHead *read_sound_file(const KeptPieces *kept, PieceName name, bool is_whole) {
    const Path path = path_of(kept, name);
    const size_t least = head_bytes(count_blocks(kept, name));
    const FileStatus status = file_status(path.text);
    if (status.kind != ORDINARY_FILE || (size_t)status.bytes < least) return NULL;
    const size_t bytes = is_whole ? (size_t)status.bytes : least;
    FILE *file = stream_to_read(path.text);
    FileHead *head = file ? malloc(bytes) : NULL;
    const bool ok = head && fread(head, 1, least, file) == least &&
                    is_sound(kept, name, head, (size_t)status.bytes) &&
                    fread((char *)head + least, 1, bytes - least, file) == bytes - least;
    if (file) (void)fclose(file); /* only read from */
    return ok ? head : (free(head), NULL);
}

bool kept_has(const KeptPieces *kept, PieceName name) {
    FileHead *head = kept->folder ? read_sound_file(kept, name, false) : NULL;
    const bool has = head;
    free(head);
    return has;
}

/* Neighbours are much alike. So each word becomes its step from the one before, with the sign in the lowest
 * bit, and the high bytes of all come after the low ones. */
static void to_steps(const uint16_t *words, size_t count, uint8_t *restrict bytes) {
#pragma omp simd
    for (size_t k = 1; k < count; k++) {
        const uint16_t step = (uint16_t)(words[k] - words[k - 1]),
                       folded = (uint16_t)(step << 1 ^ -(step >> 15));
        bytes[k] = (uint8_t)folded, bytes[count + k] = (uint8_t)(folded >> 8);
    }
    bytes[0] = (uint8_t)words[0], bytes[count] = (uint8_t)(words[0] >> 8);
}

static void from_steps(const uint8_t *bytes, size_t count, uint16_t *restrict words) {
#pragma omp simd
    for (size_t k = 0; k < count; k++) {
        const uint16_t folded = (uint16_t)(bytes[k] | bytes[count + k] << 8);
        words[k] = (uint16_t)(folded >> 1 ^ -(folded & 1));
    }
    uint16_t word = words[0] = (uint16_t)(bytes[0] | bytes[count] << 8);
    for (size_t k = 1; k < count; k++) words[k] = word += words[k];
}

static bool unsqueeze(Bytes squeezed, Bytes packed) {
    uint8_t *steps = packed.count ? malloc(packed.count) : NULL;
    const bool ok =
        steps && ZSTD_decompress(steps, packed.count, squeezed.start, squeezed.count) == packed.count;
    if (ok) from_steps(steps, packed.count / 2, packed.start);
    free(steps);
    return ok;
}

bool kept_load(const KeptPieces *kept, PieceName name, Piece *piece, bool *is_found, Error *error) {
    FileHead *file = kept->folder ? read_sound_file(kept, name, true) : NULL;
    *is_found = false;
    if (!file) return true;
    size_t bytes = 0;
    for (int k = 0; k < file->blocks; k++) bytes += file->sizes[k].packed;
    if (!piece_begin(piece, kept->map, name, error) ||
        !(buffer_reserve(piece, bytes) || fail_memory(error, "the map")))
        return free(file), false;
    PieceHead *head = piece_head(piece);
    head->log_unit = file->log_unit, head->deepest_row = file->deepest_row;
    head->tally =
        (Tally){.samples = file->samples, .unresolved = file->unresolved, .undecided = file->undecided};
    for (int k = 0; k < file->blocks; k++)
        head->blocks[k].start = piece->count, piece->count += head->blocks[k].count = file->sizes[k].packed;
    bool is_whole = true;
#pragma omp parallel for num_threads(kept->threads) schedule(dynamic) reduction(&& : is_whole)
    for (int k = 0; k < file->blocks; k++) {
        size_t start = head_bytes(file->blocks);
        for (int before = 0; before < k; before++) start += file->sizes[before].squeezed;
        is_whole = is_whole &&
                   unsqueeze((Bytes){(char *)file + start, file->sizes[k].squeezed}, piece_block(piece, k));
    }
    free(file);
    *is_found = is_whole;
    return true;
}

/* Its start is NULL if memory runs out. */
static Bytes squeeze(Bytes packed) {
    const size_t room = ZSTD_compressBound(packed.count);
    uint8_t *steps = malloc(packed.count), *squeezed = malloc(room);
    ZSTD_CCtx *context = ZSTD_createCCtx();
    size_t count = 0;
    if (steps && squeezed && context &&
        !ZSTD_isError(ZSTD_CCtx_setParameter(context, ZSTD_c_checksumFlag, 1)) &&
        !ZSTD_isError(ZSTD_CCtx_setParameter(context, ZSTD_c_compressionLevel, 1))) {
        to_steps(packed.start, packed.count / 2, steps);
        count = ZSTD_compress2(context, squeezed, room, steps, packed.count);
    }
    (void)ZSTD_freeCCtx(context);
    free(steps);
    return count && !ZSTD_isError(count) ? (Bytes){squeezed, count} : (free(squeezed), (Bytes){0});
}

static bool write_file(const Path *path, const FileHead *head, const Bytes *blocks, Error *error) {
    OutputFile file;
    bool ok =
        output_open(&file, path->text, error) && output_write(&file, head, head_bytes(head->blocks), error);
    for (int k = 0; ok && k < head->blocks; k++)
        ok = blocks[k].start ? output_write(&file, blocks[k].start, blocks[k].count, error)
                             : fail_memory(error, "the map");
    ok = ok && output_commit(&file, 1, error);
    output_clear(&file);
    if (!ok) error->status = HADAL_FAILED;
    return ok;
}

bool kept_store(const KeptPieces *kept, const Piece *piece, Error *error) {
    if (!kept->folder) return true;
    const PieceHead *own = piece_head(piece);
    const int count = count_blocks(kept, own->name);
    FileHead *head = malloc(head_bytes(count));
    Bytes *blocks = calloc((size_t)count, sizeof *blocks);
    if (!head || !blocks) return free(head), free(blocks), fail_memory(error, "the map");
    *head = (FileHead){"",
                       0,
                       KEPT_FORMAT,
                       kept->key,
                       own->name.strip,
                       own->name.tier,
                       count,
                       own->log_unit,
                       own->deepest_row,
                       own->tally.samples,
                       own->tally.unresolved,
                       own->tally.undecided};
    memcpy(head->magic, MAGIC, sizeof MAGIC);
#pragma omp parallel for num_threads(kept->threads) schedule(dynamic)
    for (int k = 0; k < count; k++) {
        blocks[k] = squeeze(piece_block(piece, k));
        head->sizes[k].packed = (uint32_t)piece_block(piece, k).count,
        head->sizes[k].squeezed = (uint32_t)blocks[k].count;
    }
    head->checksum = checksum_of(head, count);
    const Path path = path_of(kept, own->name);
    const bool ok = write_file(&path, head, blocks, error);
    for (int k = 0; k < count; k++) free(blocks[k].start);
    free(head), free(blocks);
    return ok;
}
