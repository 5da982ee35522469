#include "write/smaf/huffman.h"

#define LEAVES 256
#define NODES (2 * LEAVES - 1)

/* The first LEAVES nodes are the bytes. */
struct coding_tree {
    struct node {
        size_t weight; /* 0 once it has a parent */
        uint16_t children[2];
        /* The weights that make a code longer than 64 bits add up to more than any memory. */
        uint64_t code;
        unsigned length;
    } nodes[NODES];
    uint16_t count;
};

struct bit_writer {
    struct buffer *out;
    unsigned byte, used;
};

static void put_bits(struct bit_writer *bits, uint64_t value, unsigned count)
{
    while (count-- > 0) {
        bits->byte = bits->byte << 1 | (unsigned)(value >> count & 1);
        if (++bits->used % 8 == 0)
            buffer_u8(bits->out, bits->byte);
    }
}

/* The lightest node with no parent but `other`, or NODES. */
static uint16_t lightest(const struct coding_tree *tree, uint16_t other)
{
    uint16_t best = NODES;

    for (uint16_t i = 0; i < tree->count; i++)
        if (i != other && tree->nodes[i].weight > 0 &&
            (best == NODES || tree->nodes[i].weight < tree->nodes[best].weight))
            best = i;
    return best;
}

/* Returns the root. */
static uint16_t join_nodes(struct coding_tree *tree)
{
    for (;;) {
        uint16_t first = lightest(tree, NODES), second = lightest(tree, first);
        if (second == NODES)
            return first;
        tree->nodes[tree->count++] = (struct node){
            .weight = tree->nodes[first].weight + tree->nodes[second].weight,
            .children = {first, second},
        };
        tree->nodes[first].weight = tree->nodes[second].weight = 0;
    }
}

/* Depth first: 1 for a fork, 0 and its byte for a leaf. Gives each node its code on the way. */
static void write_tree(struct bit_writer *bits, struct coding_tree *tree, uint16_t root)
{
    uint16_t stack[NODES] = {root};

    for (size_t depth = 1; depth > 0;) {
        uint16_t index = stack[--depth];
        const struct node *node = &tree->nodes[index];
        put_bits(bits, index >= LEAVES, 1);
        if (index < LEAVES) {
            put_bits(bits, index, 8);
            continue;
        }
        for (unsigned side = 2; side-- > 0;) {
            tree->nodes[node->children[side]].code = node->code << 1 | side;
            tree->nodes[node->children[side]].length = node->length + 1;
            stack[depth++] = node->children[side];
        }
    }
}

void huffman_write(struct buffer *out, const uint8_t *data, size_t size)
{
    struct coding_tree tree = {.count = LEAVES};
    struct bit_writer bits = {.out = out};

    for (size_t i = 0; i < size; i++)
        tree.nodes[data[i]].weight++;
    buffer_u32(out, (uint32_t)size);
    write_tree(&bits, &tree, join_nodes(&tree));
    for (size_t i = 0; i < size; i++)
        put_bits(&bits, tree.nodes[data[i]].code, tree.nodes[data[i]].length);
    put_bits(&bits, 0, -bits.used % 8);
}
