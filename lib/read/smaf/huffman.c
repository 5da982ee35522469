#include "read/smaf/huffman.h"

#include <errno.h>

#include "base/limits.h"

#define LEAVES 256
#define BRANCHES (LEAVES - 1)

/* A node is a byte if it is below LEAVES, else LEAVES plus the index of a branch. */
struct code_tree {
    uint16_t root;
    uint16_t children[BRANCHES][2];
};

struct bit_reader {
    struct reader bytes;
    unsigned byte, left;
};

static unsigned next_bit(struct bit_reader *bits)
{
    if (bits->left == 0) {
        bits->byte = reader_u8(&bits->bytes);
        bits->left = 8;
    }
    return bits->byte >> --bits->left & 1;
}

/* The nodes come root first: 1 and then both children, or 0 and then a byte. */
static bool read_tree(struct bit_reader *bits, struct code_tree *tree)
{
    uint16_t *open[BRANCHES + 1] = {&tree->root};
    unsigned branches = 0;
    for (size_t open_count = 1; open_count > 0;) {
        uint16_t *node = open[--open_count];
        if (!next_bit(bits)) {
            *node = 0;
            for (int i = 0; i < 8; i++)
                *node = (uint16_t)((unsigned)*node << 1 | next_bit(bits));
            continue;
        }
        if (branches == BRANCHES)
            return false;
        *node = (uint16_t)(LEAVES + branches);
        open[open_count++] = &tree->children[branches][1];
        open[open_count++] = &tree->children[branches++][0];
    }
    return !bits->bytes.failed;
}

void huffman_expand(struct smaf_document *document, struct reader compressed,
                    struct buffer *expanded)
{
    size_t offset = reader_offset(&compressed);
    struct bit_reader bits = {.bytes = compressed};
    size_t size = reader_u32(&bits.bytes);
    if (size > LIMIT_SEQUENCE_BYTES) {
        document_fail(document, -EFBIG,
                      "the sequence at byte %zu expands past the limit of %zu MiB", offset,
                      LIMIT_SEQUENCE_BYTES / MIB);
        return;
    }
    struct code_tree tree;
    if (!read_tree(&bits, &tree)) {
        document_warn_damage(document, "the Huffman table at byte %zu is damaged", offset + 4);
        return;
    }
    if (document_reserve(document, size) < 0)
        return;
    uint8_t *bytes = buffer_extend(expanded, size);
    if (!bytes) {
        document_out_of_memory(document);
        return;
    }
    for (size_t i = 0; i < size; i++) {
        unsigned node = tree.root;
        while (node >= LEAVES)
            node = tree.children[node - LEAVES][next_bit(&bits)];
        if (bits.bytes.failed) {
            document_warn_damage(document, "the compressed sequence is cut short at byte %zu",
                                 reader_offset(&bits.bytes));
            expanded->size -= size - i;
            return;
        }
        bytes[i] = (uint8_t)node;
    }
}
