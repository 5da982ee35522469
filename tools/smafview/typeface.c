#include "tools/smafview/typeface.h"

#include <stdbool.h>
#include <stdlib.h>

#include <fontconfig/fontconfig.h>
#include <ft2build.h>
#include FT_FREETYPE_H

#include "base/buffer.h"

/* Distributions hide bitmap fonts, but /efont/'s may be the only ones with Japanese. */
#define ACCEPT_ALL_FONTS                                                                           \
    "<fontconfig><selectfont><acceptfont><glob>*</glob></acceptfont><acceptfont><pattern/>"        \
    "</acceptfont></selectfont></fontconfig>"

struct typeface {
    int pixel_size;
    FcConfig *config;
    FcFontSet *fonts; /* the best first; NULL if there are none */
    FT_Library library;
    FT_Face face; /* the font that was used last, or NULL */
    const FcPattern *face_font;
    struct typeface_glyph *glyphs;
    size_t glyph_count, glyph_capacity;
};

static void find_fonts(struct typeface *typeface)
{
    FcPattern *wanted = FcPatternBuild(NULL, FC_FAMILY, FcTypeString, "sans-serif", FC_PIXEL_SIZE,
                                       FcTypeDouble, (double)typeface->pixel_size, NULL);
    FcResult result;

    if (!wanted)
        return;
    typeface->config = FcInitLoadConfig();
    if (typeface->config &&
        FcConfigParseAndLoadFromMemory(typeface->config, (const FcChar8 *)ACCEPT_ALL_FONTS,
                                       FcFalse) &&
        FcConfigBuildFonts(typeface->config) &&
        FcConfigSubstitute(typeface->config, wanted, FcMatchPattern)) {
        FcDefaultSubstitute(wanted);
        typeface->fonts = FcFontSort(typeface->config, wanted, FcTrue, NULL, &result);
    }
    FcPatternDestroy(wanted);
}

struct typeface *typeface_open(int pixel_size)
{
    struct typeface *typeface = calloc(1, sizeof(*typeface));

    if (!typeface)
        return NULL;
    typeface->pixel_size = pixel_size;
    if (FT_Init_FreeType(&typeface->library) == 0)
        find_fonts(typeface);
    return typeface;
}

void typeface_close(struct typeface *typeface)
{
    if (!typeface)
        return;
    for (size_t i = 0; i < typeface->glyph_count; i++)
        free(typeface->glyphs[i].coverage);
    free(typeface->glyphs);
    FT_Done_FreeType(typeface->library);
    if (typeface->fonts)
        FcFontSetDestroy(typeface->fonts);
    if (typeface->config)
        FcConfigDestroy(typeface->config);
    free(typeface);
}

static bool use_font(struct typeface *typeface, const FcPattern *font)
{
    FcChar8 *file;
    int index = 0;

    if (font == typeface->face_font)
        return typeface->face != NULL;
    FT_Done_Face(typeface->face);
    typeface->face = NULL;
    typeface->face_font = font;
    FcPatternGetInteger(font, FC_INDEX, 0, &index);
    if (FcPatternGetString(font, FC_FILE, 0, &file) != FcResultMatch ||
        FT_New_Face(typeface->library, (const char *)file, index, &typeface->face) != 0)
        return false;
    if (FT_IS_SCALABLE(typeface->face))
        return FT_Set_Pixel_Sizes(typeface->face, 0, (FT_UInt)typeface->pixel_size) == 0;
    return FT_Select_Size(typeface->face, 0) == 0;
}

static bool copy_glyph(FT_GlyphSlot slot, struct typeface_glyph *glyph)
{
    const FT_Bitmap *bitmap = &slot->bitmap;
    bool is_mono = bitmap->pixel_mode == FT_PIXEL_MODE_MONO;

    if ((!is_mono && bitmap->pixel_mode != FT_PIXEL_MODE_GRAY) ||
        !(glyph->coverage = malloc((size_t)bitmap->width * bitmap->rows + 1)))
        return false;
    glyph->left = slot->bitmap_left;
    glyph->top = slot->bitmap_top;
    glyph->width = (int)bitmap->width;
    glyph->height = (int)bitmap->rows;
    glyph->advance = (int)(slot->advance.x / 64);
    for (int y = 0; y < glyph->height; y++) {
        const uint8_t *row = bitmap->buffer + y * bitmap->pitch;
        for (int x = 0; x < glyph->width; x++)
            glyph->coverage[y * glyph->width + x] =
                is_mono ? (uint8_t)((row[x / 8] >> (7 - x % 8) & 1) * 255) : row[x];
    }
    return true;
}

static void render_glyph(struct typeface *typeface, struct typeface_glyph *glyph)
{
    for (int i = 0; typeface->fonts && i < typeface->fonts->nfont; i++) {
        const FcPattern *font = typeface->fonts->fonts[i];
        FcCharSet *characters;

        if (FcPatternGetCharSet(font, FC_CHARSET, 0, &characters) == FcResultMatch &&
            FcCharSetHasChar(characters, glyph->character) && use_font(typeface, font) &&
            FT_Load_Char(typeface->face, glyph->character, FT_LOAD_RENDER) == 0 &&
            copy_glyph(typeface->face->glyph, glyph))
            return;
    }
}

const struct typeface_glyph *typeface_glyph(struct typeface *typeface, uint32_t character)
{
    for (size_t i = 0; i < typeface->glyph_count; i++)
        if (typeface->glyphs[i].character == character)
            return &typeface->glyphs[i];

    struct typeface_glyph *glyphs = array_reserve(typeface->glyphs, &typeface->glyph_capacity,
                                                  typeface->glyph_count + 1, sizeof(*glyphs));
    if (!glyphs)
        return NULL;
    typeface->glyphs = glyphs;
    struct typeface_glyph *glyph = &glyphs[typeface->glyph_count++];
    *glyph = (struct typeface_glyph){.character = character, .advance = typeface->pixel_size / 2};
    render_glyph(typeface, glyph);
    return glyph;
}
