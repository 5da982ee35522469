#include "graphics/font.h"

#include <errno.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

#include <fontconfig/fontconfig.h>
#include <ft2build.h>
#include <zlib.h>
#include FT_FREETYPE_H

#include "base/macros.h"

/* Outlines lose strokes at 12 pixels. These are /efont/'s bitmaps, drawn for that size. */
static const char *const default_families[] = {"Biwidth", "Fixed", "monospace"};

/* Distributions commonly hide bitmap fonts from the desktop. */
static const char accept_bitmap_fonts[] = "<fontconfig><selectfont><acceptfont><pattern>"
                                          "<patelt name='scalable'><bool>false</bool></patelt>"
                                          "</pattern></acceptfont></selectfont></fontconfig>";

#define INFLATE_STEP_BYTES (1 << 20)

struct font {
    const FcPattern *pattern;
    FcCharSet *characters;
    int bitmap_size; /* 0 for outlines */
    bool tried;
    FT_Face face;
    void *inflated;
};

struct fonts {
    FcConfig *config;
    FcFontSet *sorted;
    FT_Library library;
    struct font *list;
    int count, largest_bitmap;
};

static bool add_string(FcPattern *pattern, const char *property, const char *value)
{
    return !value || !*value || FcPatternAddString(pattern, property, (const FcChar8 *)value);
}

static FcFontSet *sort_fonts(FcConfig *config, const char *family, const char *language)
{
    FcPattern *wanted = FcPatternCreate();
    if (!wanted)
        return NULL;

    bool made = add_string(wanted, FC_FAMILY, family) && add_string(wanted, FC_LANG, language);
    for (size_t i = 0; i < ARRAY_SIZE(default_families); i++)
        made = made && add_string(wanted, FC_FAMILY, default_families[i]);

    FcFontSet *sorted = NULL;
    if (made && FcConfigSubstitute(config, wanted, FcMatchPattern)) {
        FcResult result;
        FcDefaultSubstitute(wanted);
        sorted = FcFontSort(config, wanted, FcFalse, NULL, &result);
    }
    FcPatternDestroy(wanted);
    return sorted;
}

static void describe(struct font *font, const FcPattern *pattern)
{
    FcBool scalable = FcTrue;
    double pixel_size = 0;
    font->pattern = pattern;
    FcPatternGetCharSet(pattern, FC_CHARSET, 0, &font->characters);
    FcPatternGetBool(pattern, FC_SCALABLE, 0, &scalable);
    FcPatternGetDouble(pattern, FC_PIXEL_SIZE, 0, &pixel_size);
    font->bitmap_size = scalable ? 0 : (int)(pixel_size + 0.5);
}

/* The configuration is private, so the program's own use of fontconfig is not disturbed. */
static int list_fonts(struct fonts *fonts, const char *family, const char *language)
{
    fonts->config = FcInitLoadConfig();
    if (!fonts->config ||
        !FcConfigParseAndLoadFromMemory(fonts->config, (const FcChar8 *)accept_bitmap_fonts,
                                        FcFalse) ||
        !FcConfigBuildFonts(fonts->config))
        return -ENOMEM;

    fonts->sorted = sort_fonts(fonts->config, family, language);
    if (!fonts->sorted || fonts->sorted->nfont == 0)
        return 0;
    fonts->list = calloc((size_t)fonts->sorted->nfont, sizeof(*fonts->list));
    if (!fonts->list)
        return -ENOMEM;
    fonts->count = fonts->sorted->nfont;
    for (int i = 0; i < fonts->count; i++) {
        describe(&fonts->list[i], fonts->sorted->fonts[i]);
        fonts->largest_bitmap = MAX(fonts->largest_bitmap, fonts->list[i].bitmap_size);
    }
    return 0;
}

int fonts_open(struct fonts **fonts, const char *family, const char *language)
{
    struct fonts *opened = calloc(1, sizeof(*opened));
    if (!opened || FT_Init_FreeType(&opened->library) || list_fonts(opened, family, language) < 0) {
        fonts_close(opened);
        return -ENOMEM;
    }
    *fonts = opened;
    return 0;
}

void fonts_close(struct fonts *fonts)
{
    if (!fonts)
        return;
    FT_Done_FreeType(fonts->library);
    for (int i = 0; i < fonts->count; i++)
        free(fonts->list[i].inflated);
    free(fonts->list);
    if (fonts->sorted)
        FcFontSetDestroy(fonts->sorted);
    if (fonts->config)
        FcConfigDestroy(fonts->config);
    free(fonts);
}

/* Returns the size. What could not be read is left for FreeType to refuse. */
static size_t inflate_file(const char *path, void **data)
{
    gzFile file = gzopen(path, "rbe");
    if (!file)
        return 0;

    size_t size = 0;
    for (int count = INFLATE_STEP_BYTES; count == INFLATE_STEP_BYTES;) {
        char *grown = realloc(*data, size + INFLATE_STEP_BYTES);
        if (!grown)
            break;
        *data = grown;
        count = gzread(file, grown + size, INFLATE_STEP_BYTES);
        size += (size_t)MAX(count, 0);
    }
    gzclose(file);
    return size;
}

static void open_face(FT_Library library, struct font *font)
{
    FcChar8 *file;
    int index = 0;
    if (FcPatternGetString(font->pattern, FC_FILE, 0, &file) != FcResultMatch)
        return;
    FcPatternGetInteger(font->pattern, FC_INDEX, 0, &index);

    /* FreeType reads gzip itself, but from the start again for each glyph. */
    const char *path = (const char *)file;
    const char *extension = strrchr(path, '.');
    if (extension && strcmp(extension, ".gz") == 0) {
        size_t size = inflate_file(path, &font->inflated);
        FT_New_Memory_Face(library, font->inflated, (FT_Long)size, index, &font->face);
    } else {
        FT_New_Face(library, path, index, &font->face);
    }
}

static bool load_glyph(FT_Face face, uint32_t code, int em_width, int em_height)
{
    FT_Error failed = FT_IS_SCALABLE(face)
                          ? FT_Set_Pixel_Sizes(face, (FT_UInt)em_width, (FT_UInt)em_height)
                          : FT_Select_Size(face, 0);
    FT_UInt index = FT_Get_Char_Index(face, code);
    return !failed && index != 0 &&
           FT_Load_Glyph(face, index, FT_LOAD_RENDER | FT_LOAD_TARGET_MONO) == 0 &&
           face->glyph->bitmap.pixel_mode == FT_PIXEL_MODE_MONO;
}

static int advance_of(FT_Face face)
{
    return (int)(face->glyph->advance.x / 64);
}

/* An outline that is wider than its cell is narrowed; a bitmap cannot be. */
static bool render(FT_Face face, uint32_t code, int width, int height, struct font_glyph *glyph)
{
    if (!load_glyph(face, code, height, height))
        return false;
    if (advance_of(face) > width &&
        (!FT_IS_SCALABLE(face) ||
         !load_glyph(face, code, MAX(height * width / advance_of(face), 1), height)))
        return false;

    const FT_Bitmap *bitmap = &face->glyph->bitmap;
    int baseline =
        FT_IS_SCALABLE(face) ? height - height / 6 : (int)(face->size->metrics.ascender / 64);
    int top = baseline - face->glyph->bitmap_top;
    *glyph = (struct font_glyph){
        .bits = bitmap->buffer,
        .width = (int)bitmap->width,
        .height = (int)bitmap->rows,
        .pitch = bitmap->pitch,
        .design_width = width,
        .design_height = height,
        .left = (width - advance_of(face)) / 2 + face->glyph->bitmap_left,
        /* Better off the baseline than without its accent or tail. */
        .top = MAX(MIN(top, height - (int)bitmap->rows), 0),
    };
    return true;
}

static bool try_font(struct fonts *fonts, struct font *font, uint32_t code, int width, int height,
                     struct font_glyph *glyph)
{
    if (!font->characters || !FcCharSetHasChar(font->characters, code))
        return false;
    if (!font->tried)
        open_face(fonts->library, font);
    font->tried = true;
    return font->face && render(font->face, code, width, height, glyph);
}

static bool try_scaled(struct fonts *fonts, int size, uint32_t code, int width, int height,
                       struct font_glyph *glyph)
{
    for (struct font *font = fonts->list; font < fonts->list + fonts->count; font++) {
        if (font->bitmap_size == size && try_font(fonts, font, code, size, size, glyph)) {
            int advance = MAX(advance_of(font->face), 1);
            glyph->left = font->face->glyph->bitmap_left;
            glyph->design_height = size;
            /* It is narrowed to fit its cell, but not widened to fill it. */
            glyph->design_width = MAX(advance, size * width / height);
            glyph->left += (glyph->design_width - advance) / 2;
            return true;
        }
    }
    return false;
}

int fonts_render(struct fonts *fonts, uint32_t code, int width, int height,
                 struct font_glyph *glyph)
{
    if (fonts->count == 0)
        return -ENOENT;
    struct font *end = fonts->list + fonts->count;
    for (struct font *font = fonts->list; font < end; font++) {
        if ((font->bitmap_size == 0 || font->bitmap_size == height) &&
            try_font(fonts, font, code, width, height, glyph))
            return 0;
    }

    /* A bitmap of another size is scaled. The nearest larger one loses least. */
    for (int size = height + 1; size <= fonts->largest_bitmap; size++) {
        if (try_scaled(fonts, size, code, width, height, glyph))
            return 0;
    }
    for (int size = MIN(height - 1, fonts->largest_bitmap); size > 0; size--) {
        if (try_scaled(fonts, size, code, width, height, glyph))
            return 0;
    }
    return -ENOENT;
}
