#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "base/protocol/line.h"
#include "base/protocol/message.h"
#include "tools/smafctl/commands.h"
#include "tools/smafctl/session.h"

/* As the protocol has it, so that a title stays one field here too, but led by the type. */
static void print_event(const struct smaf_message *event)
{
    const char *type = smaf_message_get(event, "type");
    const char *name;
    struct line line;

    line_begin(&line, type && message_is_word(type) ? type : "event");
    for (size_t i = 0; (name = smaf_message_name(event, i)); i++) {
        const char *value = smaf_message_get(event, name);
        if (!value || value == type)
            continue;
        bool is_text = smaf_message_is_text(event, i) || !message_is_word(value);
        (is_text ? line_text : line_word)(&line, name, value);
    }
    fwrite(line.text, 1, line.size, stdout);
    fflush(stdout);
}

int command_watch(int argc, char **argv)
{
    const struct smaf_message *message;
    int status = session_parse(
        argc, argv, "watch\nPrints each event as it is heard, until it is interrupted.", 0, 0);

    if (status != SESSION_CONTINUE)
        return status;
    if (!session_call("subscribe", NULL, NULL))
        return EXIT_FAILURE;
    while (!ferror(stdout)) {
        int result = smaf_client_receive(session.client, &message, -1);
        if (result == -EINTR)
            continue;
        if (!session_check(result))
            return EXIT_FAILURE;
        if (reply_is(message, "event"))
            (session.json ? session_print_json : print_event)(message);
    }
    return EXIT_SUCCESS; /* cli_finish reports the error */
}
