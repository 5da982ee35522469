/* smafd-display: draws one file's graphics for the daemon, in a process that can do little else. */
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <unistd.h>

#include <smaf/document.h>
#include <smaf/graphics.h>

#include "base/error.h"
#include "daemon/display/channel.h"
#include "daemon/display/helper/confine.h"

#define EXIT_USAGE 2

static const char usage[] =
    "Usage: smafd-display [--help | --version]\n"
    "Draws the graphics of one SMAF file. smafd starts it; it is of no use by hand.\n";

static void report(enum report_kind kind, const char *text)
{
    struct helper_report message = {.kind = (uint8_t)kind};

    snprintf(message.text.message, sizeof(message.text.message), "%s", text);
    if (send(CHANNEL_FD, &message, sizeof(message), MSG_NOSIGNAL) < 0)
        _exit(EXIT_FAILURE);
}

static _Noreturn void fail(const struct smaf_error *error)
{
    report(REPORT_FAILED, error->message);
    _exit(EXIT_FAILURE);
}

/* NULL if the daemon did not start this process. */
static struct canvas_header *map_canvas(void)
{
    struct stat canvas, channel;

    if (fstat(CANVAS_FD, &canvas) < 0 || fstat(CHANNEL_FD, &channel) < 0 ||
        !S_ISSOCK(channel.st_mode) || (size_t)canvas.st_size < sizeof(struct canvas_header))
        return NULL;
    void *memory =
        mmap(NULL, (size_t)canvas.st_size, PROT_READ | PROT_WRITE, MAP_SHARED, CANVAS_FD, 0);
    return memory == MAP_FAILED ? NULL : memory;
}

/*
 * The daemon has parsed the same bytes with the same code, so the document is loaded first, while
 * iconv can still load its tables. The image and font libraries see the file only afterwards.
 */
static struct smaf_graphics *prepare(const struct canvas_header *canvas)
{
    struct smaf_document *document;
    struct smaf_graphics *graphics;
    struct smaf_error error, gap = {""};

    if (smaf_document_load(&document, (const char *)canvas + canvas_file_offset(canvas),
                           canvas->file_size, &error) < 0 ||
        smaf_graphics_init(&error) < 0 || confine_process(&gap, &error) < 0)
        fail(&error);
    if (gap.message[0])
        report(REPORT_WARNING, gap.message);
    if (smaf_graphics_new(&graphics, document, canvas->width, canvas->height,
                          canvas->flags | SMAF_GRAPHICS_FORCE_SIZE, canvas->font, &error) < 0)
        fail(&error);
    for (size_t i = 0; smaf_graphics_warning(graphics, i); i++)
        report(REPORT_WARNING, smaf_graphics_warning(graphics, i));
    return graphics;
}

static void draw_on_request(const struct smaf_graphics *graphics, struct canvas_header *canvas)
{
    bool has_drawn = false;
    uint32_t drawn_ms = 0, position_ms;

    while (recv(CHANNEL_FD, &position_ms, sizeof(position_ms), 0) == sizeof(position_ms)) {
        if (has_drawn && smaf_graphics_is_same(graphics, drawn_ms, position_ms)) {
            report(REPORT_SAME, "");
            continue;
        }
        smaf_graphics_draw(graphics, position_ms, (uint32_t *)(void *)(canvas + 1),
                           sizeof(uint32_t) * canvas->width);
        has_drawn = true;
        drawn_ms = position_ms;
        report(REPORT_DRAWN, "");
    }
}

static int answer_option(const char *option)
{
    if (strcmp(option, "--version") == 0)
        return printf("smafd-display %s\n", smaf_version()) < 0;
    bool is_help = strcmp(option, "--help") == 0;
    fputs(usage, is_help ? stdout : stderr);
    return is_help ? EXIT_SUCCESS : EXIT_USAGE;
}

int main(int argc, char **argv)
{
    struct canvas_header *canvas = argc == 1 ? map_canvas() : NULL;
    if (!canvas)
        return answer_option(argc == 2 ? argv[1] : "");

    const struct smaf_graphics *graphics = prepare(canvas);
    report(REPORT_READY, "");
    draw_on_request(graphics, canvas);
    /* The libraries' exit handlers may want calls that are now forbidden. */
    _exit(EXIT_SUCCESS);
}
