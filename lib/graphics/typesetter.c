/* Lines of text: breaking, alignment and direction. */
#include "graphics/typesetter.h"

#include <limits.h>

#include "base/macros.h"

#define CENTER_TABS 1
#define RIGHT_TABS 2

struct layout {
    struct typesetter *typesetter;
    const struct graphics_object *object;
    enum graphics_axis along, across;
    int measure; /* the room for a line */
    int pitch;
};

struct text_line {
    size_t start, end; /* in the text; the next line starts at `end` */
    int length;
    int tabs;
    bool wrapped;
};

static bool is_control(uint32_t code)
{
    return code < ' ';
}

static int advance_at(const struct layout *layout, size_t index)
{
    uint32_t code = layout->object->text[index];
    return is_control(code) ? 0
                            : character_advance(layout->typesetter, &layout->object->style, code);
}

/* Alphabetic words are kept whole; East Asian text breaks anywhere. */
static bool may_break_before(const struct layout *layout, size_t index)
{
    uint32_t before = layout->object->text[index - 1], after = layout->object->text[index];
    return before == ' ' || before == '-' || after == ' ' ||
           character_is_wide(layout->typesetter, before) ||
           character_is_wide(layout->typesetter, after);
}

/* The spaces at which a line was wrapped are not shown, nor is a line feed just after them. */
static size_t start_after(const struct graphics_object *object, const struct text_line *previous,
                          int *tabs)
{
    size_t start = previous->end;

    *tabs = previous->wrapped ? previous->tabs : 0;
    if (!previous->wrapped)
        return start;
    while (start < object->text_length &&
           (object->text[start] == ' ' || object->text[start] == '\r'))
        start++;
    if (start < object->text_length && object->text[start] == '\n') {
        *tabs = 0;
        start++;
    }
    return start;
}

/* A line has at least one character, if need be cut off. A wrapped one keeps its alignment. */
static struct text_line next_line(const struct layout *layout, const struct text_line *previous)
{
    const struct graphics_object *object = layout->object;
    struct text_line line = {0};
    line.start = line.end = start_after(object, previous, &line.tabs);
    struct text_line at_break = {0};

    for (; line.end < object->text_length; line.end++) {
        uint32_t code = object->text[line.end];
        if (code == '\n' && object->type == BLOCK_TEXT_BLOCK) {
            line.end++;
            break;
        }
        int advance = advance_at(layout, line.end);
        if (advance > 0 && line.length > 0) {
            if (may_break_before(layout, line.end))
                at_break = line;
            if (advance > layout->measure - line.length) {
                line = at_break.length > 0 ? at_break : line;
                line.wrapped = true;
                break;
            }
        }
        line.tabs += code == '\t';
        line.length += advance;
    }
    return line;
}

static void fill_cell(struct sprite *sprite, const struct cell *cell, uint32_t value)
{
    for (int y = cell->start[AXIS_Y]; y < cell->start[AXIS_Y] + cell->size[AXIS_Y]; y++) {
        for (int x = cell->start[AXIS_X]; x < cell->start[AXIS_X] + cell->size[AXIS_X]; x++)
            sprite->pixels[y * sprite->size[AXIS_X] + x] = value;
    }
}

/* `characters` counts those drawn so far, as a wipe counts them. */
static int draw_line(const struct layout *layout, const struct text_line *line, int number,
                     struct sprite *sprite, uint32_t *characters)
{
    const struct graphics_style *style = &layout->object->style;
    int room = sprite->size[layout->along];
    int spare = MAX(room - line->length, 0);

    struct cell cell;
    cell.size[layout->across] = style->font_size;
    cell.start[layout->along] =
        line->tabs >= RIGHT_TABS ? spare : (line->tabs == CENTER_TABS ? spare / 2 : 0);
    /* Columns run from right to left. */
    cell.start[layout->across] = number * layout->pitch;
    if (style->vertical)
        cell.start[AXIS_X] = sprite->size[AXIS_X] - style->font_size - cell.start[AXIS_X];

    for (size_t i = line->start; i < line->end; i++) {
        int advance = advance_at(layout, i);
        if (advance == 0)
            continue;
        cell.size[layout->along] = MIN(advance, room - cell.start[layout->along]);
        fill_cell(sprite, &cell, (*characters)++ << 1);
        int result =
            character_draw(layout->typesetter, style, layout->object->text[i], sprite, &cell);
        if (result < 0)
            return result;
        cell.start[layout->along] += advance;
    }
    return 0;
}

static int draw_lines(const struct layout *layout, struct sprite *sprite)
{
    struct cell whole = {.size = {sprite->size[AXIS_X], sprite->size[AXIS_Y]}};
    fill_cell(sprite, &whole, STENCIL_BLOCK);

    uint32_t characters = 0;
    struct text_line line = {0};
    for (int number = 0; line.end < layout->object->text_length; number++) {
        size_t previous_end = line.end;
        line = next_line(layout, &line);
        /* A wipe still counts the spaces that were left out. */
        for (size_t i = previous_end; i < line.start; i++)
            characters += advance_at(layout, i) > 0;
        int result = draw_line(layout, &line, number, sprite, &characters);
        if (result < 0)
            return result;
    }
    return 0;
}

int typesetter_set(struct typesetter *typesetter, struct sprite *sprite,
                   const struct graphics_object *object, const int screen[AXES], size_t *budget,
                   struct smaf_error *error)
{
    struct layout layout = {
        .typesetter = typesetter,
        .object = object,
        .along = object->style.vertical ? AXIS_Y : AXIS_X,
        .across = object->style.vertical ? AXIS_X : AXIS_Y,
        .measure = INT_MAX,
        .pitch = object->style.font_size + object->line_space,
    };
    bool block = object->type == BLOCK_TEXT_BLOCK;
    if (block)
        layout.measure = object->block_width + (object->block_width > 0 ? 0 : screen[layout.along]);
    if (layout.measure < object->style.font_size)
        return 0;

    size_t size[AXES] = {0};
    for (struct text_line line = {0}; line.end < object->text_length;) {
        line = next_line(&layout, &line);
        if (line.start == object->text_length)
            break;
        size[layout.along] = (size_t)(block ? layout.measure : line.length);
        size[layout.across] += (size_t)layout.pitch;
    }
    if (size[layout.along] == 0)
        return 0;

    int result = sprite_allocate(sprite, size[AXIS_X], size[AXIS_Y], budget, error);
    return result < 0 ? result : draw_lines(&layout, sprite);
}
