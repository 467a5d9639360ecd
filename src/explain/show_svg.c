/*
 * The tree as a finished picture. Each leaf has a lane of its own, and a parent stands midway
 * between its children, so subtrees cannot overlap. A small tree hangs from the top, as in the
 * books. One too wide for a page grows from the left instead, with a row for each leaf.
 */
#include "palette.h"
#include "show.h"
#include "tree.h"

#include <stdio.h>

/* In pixels. A column of monospaced text is at most 0.64 of the font's size. */
enum {
    FONT_SIZE = 14,
    COLUMN_WIDTH = 9,
    LINE_HEIGHT = 18,
    BASELINE_DROP = 5, /* From the middle of a line. */
    PADDING = 8,
    NODE_HEIGHT = 24, /* With one line. */
    BIT_RADIUS = 9,
    MARGIN = 12,
    LANE_GAP = 12,
    ROW_GAP = 6,
    NARROWEST_LANE = 72,
    LEVEL_GAP = 48,
    SIDEWAYS_LEVEL_GAP = 30,
    PAGE_WIDTH = 900
};

enum { MOST_LINES = 3 };

typedef struct shape {
    struct shape *child[2];
    const char *lines[MOST_LINES];
    int line_count;
    bool has_symbol;
    bool is_leaf;
    int x, y, width, height;
} shape;

typedef struct picture {
    bool sideways;
    int lane; /* From one leaf to the next. */
    /* By depth, the most that an inner node measures along the way from root to leaf. */
    int inner[MAX_CODEWORD_BITS + 1];
    int leaves;
    int width, height;
} picture;

static int larger(int a, int b)
{
    return a > b ? a : b;
}

static int text_width(const char *text)
{
    return COLUMN_WIDTH * (int)width_of(text);
}

static shape *make_shapes(const codebook *code, const tree_node *node)
{
    shape *const made = allocate(1, sizeof *made);
    const node_caption caption = caption_of(code, node);
    made->has_symbol = node->symbols != NULL;
    made->is_leaf = is_leaf(node);
    const char *const lines[MOST_LINES] = {caption.symbols, caption.weight,
                                           made->is_leaf ? caption.codeword : ""};
    for (size_t i = 0; i < MOST_LINES; i++) {
        if (*lines[i] != '\0') {
            made->lines[made->line_count++] = lines[i];
        }
    }
    for (size_t bit = 0; bit < 2; bit++) {
        made->child[bit] = node->child[bit] != NULL ? make_shapes(code, node->child[bit]) : NULL;
    }
    return made;
}

/* Sideways, a node's lines stand in a row. */
static void measure(picture *page, shape *node, size_t depth)
{
    if (node == NULL) {
        return;
    }
    node->width = NODE_HEIGHT;
    node->height = NODE_HEIGHT;
    int row = -2 * PADDING;
    for (int i = 0; i < node->line_count; i++) {
        row += text_width(node->lines[i]) + 2 * PADDING;
        node->width =
            larger(node->width, (page->sideways ? row : text_width(node->lines[i])) + 2 * PADDING);
        node->height += i > 0 && !page->sideways ? LINE_HEIGHT : 0;
    }
    if (page->sideways) {
        page->lane = NODE_HEIGHT + ROW_GAP;
    } else {
        node->width = larger(node->width, node->is_leaf ? NARROWEST_LANE - 2 * LANE_GAP : 0);
        page->lane = larger(larger(page->lane, NARROWEST_LANE), node->width + LANE_GAP);
    }
    if (!node->is_leaf) {
        page->inner[depth] =
            larger(page->inner[depth], page->sideways ? node->width : node->height);
    }
    measure(page, node->child[0], depth + 1);
    measure(page, node->child[1], depth + 1);
}

/* `level` is how far the node is from the root's side. Returns the middle of its lane. */
static int place(picture *page, shape *node, size_t depth, int level)
{
    const int next = level + page->inner[depth] + (page->sideways ? SIDEWAYS_LEVEL_GAP : LEVEL_GAP);
    int sum = 0;
    int children = 0;
    for (size_t bit = 0; bit < 2; bit++) {
        if (node->child[bit] != NULL) {
            sum += place(page, node->child[bit], depth + 1, next);
            children++;
        }
    }
    const int middle =
        children > 0 ? sum / children : MARGIN + page->lane * page->leaves++ + page->lane / 2;
    node->x = page->sideways ? level : middle - node->width / 2;
    node->y = page->sideways ? middle - node->height / 2 : level;
    page->width = larger(page->width, node->x + node->width + MARGIN);
    page->height = larger(page->height, node->y + node->height + MARGIN);
    return middle;
}

static picture lay_out(shape *root, bool sideways)
{
    picture page = {.sideways = sideways};
    measure(&page, root, 0);
    place(&page, root, 0, MARGIN);
    return page;
}

static void print_text(int x, int middle, const char *style, const char *text)
{
    printf("<text x=\"%d\" y=\"%d\"%s>", x, middle + BASELINE_DROP, style);
    for (; *text != '\0'; text++) {
        if (*text == '<' || *text == '>' || *text == '&') {
            fputs(*text == '<' ? "&lt;" : *text == '>' ? "&gt;" : "&amp;", stdout);
        } else {
            putchar(*text);
        }
    }
    puts("</text>");
}

static void print_edge(const picture *page, const shape *from, const shape *to, size_t bit)
{
    const int from_x = from->x + from->width / 2;
    int x;
    int y;
    if (page->sideways) {
        x = to->x - SIDEWAYS_LEVEL_GAP / 2;
        y = to->y + to->height / 2;
        printf("<polyline points=\"%d,%d %d,%d %d,%d\"", from_x, from->y + from->height / 2, from_x,
               y, to->x, y);
    } else {
        const int from_y = from->y + from->height;
        const int to_x = to->x + to->width / 2;
        x = (from_x + to_x) / 2;
        y = (from_y + to->y) / 2;
        printf("<polyline points=\"%d,%d %d,%d\"", from_x, from_y, to_x, to->y);
    }
    puts(" fill=\"none\" stroke=\"" COLOUR_LINE "\" stroke-width=\"2\"/>");
    printf("<circle cx=\"%d\" cy=\"%d\" r=\"%d\" fill=\"%s\"/>\n", x, y, BIT_RADIUS,
           bit ? COLOUR_ONE : COLOUR_ZERO);
    print_text(x, y, " fill=\"" COLOUR_BIT_TEXT "\"", bit ? "1" : "0");
}

static void print_node(const picture *page, const shape *node)
{
    printf("<rect x=\"%d\" y=\"%d\" width=\"%d\" height=\"%d\" rx=\"%d\" fill=\"%s\" "
           "stroke=\"" COLOUR_LINE "\"/>\n",
           node->x, node->y, node->width, node->height, node->has_symbol ? 4 : NODE_HEIGHT / 2,
           node->has_symbol ? COLOUR_SYMBOL : COLOUR_INNER);
    int left = node->x;
    for (int i = 0; i < node->line_count; i++) {
        const int width = page->sideways ? text_width(node->lines[i]) + 2 * PADDING : node->width;
        const int top = node->y + (page->sideways ? 0 : i * LINE_HEIGHT);
        const char *const style = !node->has_symbol           ? ""
                                  : i == 0                    ? " font-weight=\"bold\""
                                  : i == node->line_count - 1 ? " fill=\"" COLOUR_CODEWORD "\""
                                                              : "";
        print_text(left + width / 2, top + NODE_HEIGHT / 2, style, node->lines[i]);
        left += page->sideways ? width : 0;
    }
}

/* A node is painted after its edges, to cover their ends. */
static void print_subtree(const picture *page, const shape *node)
{
    for (size_t bit = 0; bit < 2; bit++) {
        if (node->child[bit] != NULL) {
            print_edge(page, node, node->child[bit], bit);
            print_subtree(page, node->child[bit]);
        }
    }
    print_node(page, node);
}

void show_svg(const codebook *code)
{
    const tree_node *const tree = grow_tree(code);
    shape nothing = {.lines = {"no symbols"}, .line_count = 1, .is_leaf = true};
    shape *const root = tree != NULL ? make_shapes(code, tree) : &nothing;
    picture page = lay_out(root, false);
    if (page.width > PAGE_WIDTH) {
        page = lay_out(root, true);
    }
    printf("<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"%d\" height=\"%d\" "
           "viewBox=\"0 0 %d %d\" role=\"img\" font-size=\"%d\" text-anchor=\"middle\" "
           "font-family=\"'DejaVu Sans Mono', Menlo, Consolas, monospace\" "
           "fill=\"" COLOUR_TEXT "\">\n",
           page.width, page.height, page.width, page.height, FONT_SIZE);
    printf("<title>The trie of a %s code</title>\n", is_built(code) ? "Huffman" : "binary");
    print_subtree(&page, root);
    puts("</svg>");
}
