#include "write/encode-text.h"

#include <iconv.h>
#include <stdlib.h>
#include <string.h>

#include "read/decoder.h"

static const char *iconv_name(uint8_t code_type)
{
    switch (code_type) {
    case CODE_LATIN_1:
        return "ISO-8859-1";
    case CODE_SHIFT_JIS:
        return "CP932";
    case CODE_EUC_KR:
        return "EUC-KR";
    default:
        return NULL;
    }
}

void text_encode(struct buffer *out, uint8_t code_type, const char *utf8)
{
    size_t left = strlen(utf8), room = left; /* UTF-8 is the longest of these */

    if (!iconv_name(code_type)) {
        buffer_append(out, utf8, left);
        return;
    }
    iconv_t converter = iconv_open(iconv_name(code_type), "UTF-8");
    if ((intptr_t)converter == -1)
        return;
    char *from = (char *)utf8, *to = (char *)buffer_extend(out, room);
    if (to) {
        iconv(converter, &from, &left, &to, &room);
        out->size -= room;
    }
    iconv_close(converter);
}

static bool text_fits(uint8_t code_type, const char *utf8)
{
    struct buffer encoded = {0};

    text_encode(&encoded, code_type, utf8);
    struct reader bytes = reader_of(encoded.data, encoded.size);
    struct charset charset = charset_of_code_type(code_type);
    char *again = charset_decode(&charset, bytes);
    bool fits = again && strcmp(again, utf8) == 0 && text_is_unmistakable(code_type, bytes);
    free(again);
    buffer_free(&encoded);
    return fits;
}

uint8_t tags_code_type(const struct smaf_document *document, const uint8_t *code_types,
                       size_t count)
{
    for (size_t i = 0; i < count; i++) {
        size_t fitting = 0;
        while (fitting < document->tag_count &&
               text_fits(code_types[i], document->tags[fitting].text))
            fitting++;
        if (fitting == document->tag_count)
            return code_types[i];
    }
    return CODE_UTF_8;
}
