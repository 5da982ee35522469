/*
 * Writes the plug-in's Turtle files at build time, from the library's own table of parameters and
 * its built-in bank: `describe manifest`, `describe ma3` or `describe presets`.
 */
#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/limits.h"
#include "base/macros.h"
#include "plugins/lv2/ports.h"

static void print_prefixes(void)
{
    static const char *const extensions[][2] = {
        {"atom", "atom"},    {"log", "log"},         {"midi", "midi"},
        {"patch", "patch"},  {"pg", "port-groups"},  {"pprops", "port-props"},
        {"pset", "presets"}, {"rsz", "resize-port"}, {"state", "state"},
        {"urid", "urid"},    {"work", "worker"},
    };

    puts("@prefix doap: <http://usefulinc.com/ns/doap#> .\n"
         "@prefix foaf: <http://xmlns.com/foaf/0.1/> .\n"
         "@prefix lv2: <http://lv2plug.in/ns/lv2core#> .\n"
         "@prefix rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#> .\n"
         "@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .\n"
         "@prefix units: <http://lv2plug.in/ns/extensions/units#> .");
    for (size_t i = 0; i < ARRAY_SIZE(extensions); i++)
        printf("@prefix %s: <http://lv2plug.in/ns/ext/%s#> .\n", extensions[i][0],
               extensions[i][1]);
    puts("@prefix ma3: <" PLUGIN_URI "#> .\n");
}

/* Such as "alg" or "op2_tl". */
static void print_symbol(const struct knob *knob)
{
    fputs("lv2:symbol \"", stdout);
    if (knob->op)
        printf("op%u_", knob->op);
    for (const char *letter = knob->parameter->name; *letter; letter++)
        putchar(tolower((unsigned char)*letter));
    putchar('"');
}

static void print_scale_point(const char *label, unsigned value)
{
    printf(" ;\n    lv2:scalePoint [ rdfs:label \"%s\" ; rdf:value %u ]", label, value);
}

static void begin_port(const char *classes, size_t index)
{
    printf("<" PLUGIN_URI "> lv2:port [\n    a %s ;\n    lv2:index %zu ;\n    ", classes, index);
}

static void print_port(const char *classes, size_t index, const char *symbol, const char *name,
                       const char *rest)
{
    begin_port(classes, index);
    printf("lv2:symbol \"%s\" ;\n    lv2:name \"%s\" ;\n    %s", symbol, name, rest);
}

static void end_port(void)
{
    puts("\n] .\n");
}

static void print_range(int least, int most, int initial)
{
    printf(" ;\n    lv2:minimum %d ; lv2:maximum %d ; lv2:default %d", least, most, initial);
}

static void print_streams(void)
{
    print_port("lv2:InputPort, atom:AtomPort", PORT_EVENTS_IN, "in", "MIDI in",
               "atom:bufferType atom:Sequence ;\n    lv2:designation lv2:control ;\n"
               "    atom:supports midi:MidiEvent, patch:Message");
    printf(" ;\n    rsz:minimumSize %zu", LIMIT_SYSEX_BYTES);
    end_port();
    print_port("lv2:OutputPort, atom:AtomPort", PORT_EVENTS_OUT, "notify", "Notifications",
               "atom:bufferType atom:Sequence ;\n    lv2:designation lv2:control ;\n"
               "    atom:supports patch:Message ;\n    lv2:portProperty lv2:connectionOptional");
    end_port();
    print_port("lv2:OutputPort, lv2:AudioPort", PORT_LEFT, "left", "Left",
               "pg:group ma3:out ;\n    lv2:designation pg:left");
    end_port();
    print_port("lv2:OutputPort, lv2:AudioPort", PORT_RIGHT, "right", "Right",
               "pg:group ma3:out ;\n    lv2:designation pg:right");
    end_port();
    print_port("lv2:OutputPort, lv2:ControlPort", PORT_LATENCY, "latency", "Latency",
               "lv2:designation lv2:latency ;\n    units:unit units:frame ;\n"
               "    lv2:portProperty lv2:reportsLatency, lv2:integer, pprops:notOnGUI");
    print_range(0, 256, 0);
    end_port();
}

#define CONTROL "lv2:InputPort, lv2:ControlPort"
#define CHOICE "lv2:portProperty lv2:integer, lv2:enumeration"

static void print_settings(void)
{
    print_port(CONTROL, PORT_CHIP, "chip", "Chip", "pg:group ma3:synthesiser ;\n    " CHOICE);
    print_range(3, 5, 3);
    print_scale_point("MA-3", 3);
    print_scale_point("MA-5", 5);
    end_port();
    print_port(CONTROL, PORT_POLYPHONY, "polyphony", "Polyphony",
               "pg:group ma3:synthesiser ;\n    " CHOICE);
    print_range(16, 32, 16);
    print_scale_point("16 FM voices", 16);
    print_scale_point("32 FM voices", 32);
    end_port();
    print_port(CONTROL, PORT_GAIN, "gain", "Gain",
               "pg:group ma3:synthesiser ;\n    units:unit units:db");
    print_range(LEAST_GAIN_DB, MOST_GAIN_DB, 0);
    end_port();
    print_port(CONTROL, PORT_CHANNEL, "channel", "Channel to edit",
               "pg:group ma3:patch ;\n    lv2:portProperty lv2:integer");
    print_range(1, 16, 1);
    end_port();
    print_port(CONTROL, PORT_UNDO, "undo", "Undo the channel's edits",
               "pg:group ma3:patch ;\n    lv2:portProperty lv2:toggled, pprops:trigger");
    print_range(0, 1, 0);
    end_port();
}

static void print_knob(const struct knob *knob, size_t index)
{
    const struct smaf_parameter *parameter = knob->parameter;

    begin_port(CONTROL, index);
    print_symbol(knob);
    if (knob->op)
        printf(" ;\n    lv2:name \"Op %u %s (%s)\" ;\n    pg:group ma3:op%u", knob->op,
               parameter->label, parameter->name, knob->op);
    else
        printf(" ;\n    lv2:name \"%s (%s)\" ;\n    pg:group ma3:patch", parameter->label,
               parameter->name);
    printf(" ;\n    %s", parameter->value_names ? CHOICE
                         : parameter->most == 1 ? "lv2:portProperty lv2:integer, lv2:toggled"
                                                : "lv2:portProperty lv2:integer");
    print_range(0, (int)parameter->most, (int)knob_value_in(knob, 0));
    for (unsigned value = 0; parameter->value_names && value <= parameter->most; value++) {
        char label[128];

        /* With the number, as a bank's text has it; some values would otherwise read the same. */
        snprintf(label, sizeof(label), "%u: %s", value, parameter->value_names[value]);
        print_scale_point(label, value);
    }
    end_port();
}

static void print_group(const char *classes, const char *symbol, const char *name)
{
    printf("ma3:%s a %s ;\n    lv2:symbol \"%s\" ;\n    lv2:name \"%s\" ;\n    rdfs:label \"%s\" "
           ".\n\n",
           symbol, classes, symbol, name, name);
}

static void print_plugin(const struct knob *knobs)
{
    puts("ma3:bank a lv2:Parameter ;\n    rdfs:label \"Bank\" ;\n    rdfs:range atom:Path .\n\n"
         "<" PLUGIN_URI "> a lv2:Plugin, lv2:InstrumentPlugin, doap:Project ;\n"
         "    doap:name \"MA-3\" ;\n"
         "    doap:maintainer [ a foaf:Person ; foaf:name \"The smafd project\" ] ;\n"
         "    rdfs:comment \"Yamaha's FM chip for mobile phones, on 16 General MIDI channels.\" ;\n"
         "    lv2:minorVersion 2 ;\n    lv2:microVersion 0 ;\n"
         "    lv2:requiredFeature urid:map ;\n"
         "    lv2:optionalFeature lv2:hardRTCapable, log:log, state:freePath, state:mapPath, "
         "work:schedule ;\n"
         "    lv2:extensionData state:interface, work:interface ;\n"
         "    pg:mainOutput ma3:out ;\n    patch:writable ma3:bank .\n");
    print_group("pg:StereoGroup, pg:OutputGroup", "out", "Output");
    print_group("pg:InputGroup", "synthesiser", "Synthesiser");
    print_group("pg:InputGroup", "patch", "Patch");
    for (unsigned op = 1; op <= OPERATORS; op++) {
        char symbol[16], name[32];

        snprintf(symbol, sizeof(symbol), "op%u", op);
        snprintf(name, sizeof(name), "Operator %u", op);
        print_group("pg:InputGroup", symbol, name);
    }
    print_streams();
    print_settings();
    for (size_t i = 0; i < KNOBS; i++)
        print_knob(&knobs[i], PORT_FIRST_KNOB + i);
}

static void begin_preset(unsigned program)
{
    printf("ma3:program%03u a pset:Preset ;\n    lv2:appliesTo <" PLUGIN_URI "> ;\n"
           "    rdfs:label \"%03u %s\" ;\n",
           program + 1, program + 1, smaf_bank_patch(NULL, program, NULL));
}

static void print_manifest(const struct knob *knobs UNUSED)
{
    puts("<" PLUGIN_URI
         "> a lv2:Plugin ;\n    lv2:binary <ma3.so> ;\n    rdfs:seeAlso <ma3.ttl> .\n");
    for (unsigned program = 0; program < PROGRAMS; program++) {
        begin_preset(program);
        puts("    rdfs:seeAlso <presets.ttl> .\n");
    }
}

static void print_presets(const struct knob *knobs)
{
    puts("ma3:program a rdf:Property ;\n    rdfs:label \"Program\" .\n");
    for (unsigned program = 0; program < PROGRAMS; program++) {
        begin_preset(program);
        for (size_t i = 0; i < KNOBS; i++) {
            fputs("    lv2:port [ ", stdout);
            print_symbol(&knobs[i]);
            printf(" ; pset:value %u.0 ] ;\n", knob_value_in(&knobs[i], program));
        }
        printf("    state:state [ ma3:program %u ] .\n\n", program);
    }
}

int main(int argc, char **argv)
{
    static const struct {
        const char *name;
        void (*print)(const struct knob *knobs);
    } files[] = {{"manifest", print_manifest}, {"ma3", print_plugin}, {"presets", print_presets}};
    struct knob knobs[KNOBS];

    knobs_list(knobs);
    for (size_t i = 0; argc == 2 && i < ARRAY_SIZE(files); i++) {
        if (strcmp(argv[1], files[i].name) == 0) {
            print_prefixes();
            files[i].print(knobs);
            return fflush(stdout) == 0 && !ferror(stdout) ? EXIT_SUCCESS : EXIT_FAILURE;
        }
    }
    fputs("usage: describe manifest|ma3|presets\n", stderr);
    return 2;
}
