/* A MIDI name document, from which Ardour and other sequencers take instrument and drum names. */
#include <string.h>

#include "base/text.h"
#include "write/banks/banks.h"

#define CHANNELS_MELODIC "Instruments"
#define CHANNELS_DRUMS "Drums"

static void write_escaped(struct buffer *out, const char *text)
{
    for (const char *end = strchr(text, '\0'); text < end;) {
        char bytes[UTF8_MAX_BYTES];
        uint32_t character = utf8_next(&text, end);
        if (unicode_is_control(character) || character == 0xFFFE || character == 0xFFFF)
            character = UNICODE_REPLACEMENT; /* XML has no way to hold these */
        if (character < 0x80 && strchr("<>&\"", (int)character))
            buffer_format(out, "&#%u;", character);
        else
            buffer_append(out, bytes, utf8_encode(character, bytes));
    }
}

static const struct patch *find(const struct smaf_bank *bank, struct patch_address address,
                                const char **name)
{
    const struct patch *patch = bank_loaded_patch(bank, address);

    if (bank) {
        *name = patch ? bank->names[patch - bank->patches].text : NULL;
        return patch;
    }
    for (size_t i = 0; (patch = bank_list(NULL, i, name)); i++)
        if (patch_address_key(patch->address) == patch_address_key(address))
            return patch;
    return NULL;
}

/* Writes the start of an element for the sound at an address, if one is to be listed there. */
static bool start_element(struct buffer *out, const struct smaf_bank *bank,
                          struct patch_address address)
{
    bool is_drum = address.bank_msb == BANK_DRUMS;
    struct patch_address first = {address.bank_msb, 0, is_drum ? 0 : address.program, address.note};
    const char *name;

    /* A kit's other keys play those of the first kit, so they are named too. */
    if (!(bank && find(bank, address, &name)) &&
        !((is_drum || address.bank_lsb == 0) &&
          (find(bank, first, &name) || find(NULL, first, &name))))
        return false;
    buffer_format(out, "%s Number=\"%u\" Name=\"", is_drum ? "      <Note" : "          <Patch",
                  is_drum ? address.note : address.program);
    write_escaped(out, name[0] ? name : patch_address_words(address).text);
    buffer_u8(out, '"');
    return true;
}

/* Whether a melodic bank or a drum kit has anything to name. */
static bool is_used(const struct smaf_bank *bank, uint8_t msb, unsigned number)
{
    for (size_t i = 0; bank && i < bank->patch_count; i++) {
        const struct patch_address *at = &bank->patches[i].address;
        if (at->bank_msb == msb && (msb == BANK_DRUMS ? at->program : at->bank_lsb) == number)
            return true;
    }
    return number == 0;
}

static void start_bank(struct buffer *out, uint8_t msb, unsigned lsb)
{
    if (msb == BANK_DRUMS)
        buffer_format(out, "      <PatchBank Name=\"Drum kits\">\n");
    else
        buffer_format(out, "      <PatchBank Name=\"Bank %u\">\n", lsb);
    buffer_format(out,
                  "        <MIDICommands>\n"
                  "          <ControlChange Control=\"0\" Value=\"%u\"/>\n"
                  "          <ControlChange Control=\"32\" Value=\"%u\"/>\n"
                  "        </MIDICommands>\n"
                  "        <PatchNameList>\n",
                  msb, lsb);
}

static void end_bank(struct buffer *out)
{
    buffer_format(out, "        </PatchNameList>\n      </PatchBank>\n");
}

static void write_melodic_banks(struct buffer *out, const struct smaf_bank *bank)
{
    for (uint8_t lsb = 0; lsb < MIDI_KEYS; lsb++) {
        if (!is_used(bank, BANK_MELODIC, lsb))
            continue;
        start_bank(out, BANK_MELODIC, lsb);
        for (uint8_t program = 0; program < MIDI_KEYS; program++)
            if (start_element(out, bank, (struct patch_address){BANK_MELODIC, lsb, program, 0}))
                buffer_format(out, " ProgramChange=\"%u\"/>\n", program);
        end_bank(out);
    }
}

static void write_kits(struct buffer *out, const struct smaf_bank *bank)
{
    start_bank(out, BANK_DRUMS, 0);
    for (unsigned kit = 0; kit < MIDI_KEYS; kit++)
        if (is_used(bank, BANK_DRUMS, kit))
            buffer_format(out,
                          "          <Patch Number=\"%u\" Name=\"Kit %u\" ProgramChange=\"%u\">\n"
                          "            <UsesNoteNameList Name=\"Kit %u\"/>\n"
                          "          </Patch>\n",
                          kit, kit, kit, kit);
    end_bank(out);
}

/* Any channel can select any bank, but channel 10 starts with the drums. */
static void write_name_set(struct buffer *out, const struct smaf_bank *bank, bool is_drums)
{
    buffer_format(out, "    <ChannelNameSet Name=\"%s\">\n      <AvailableForChannels>\n",
                  is_drums ? CHANNELS_DRUMS : CHANNELS_MELODIC);
    for (unsigned channel = 0; channel < MIDI_CHANNELS; channel++)
        buffer_format(out, "        <AvailableChannel Channel=\"%u\" Available=\"%s\"/>\n",
                      channel + 1, (channel == MIDI_DRUM_CHANNEL) == is_drums ? "true" : "false");
    buffer_format(out, "      </AvailableForChannels>\n");
    if (is_drums)
        buffer_format(out, "      <UsesNoteNameList Name=\"Kit 0\"/>\n");
    else
        write_melodic_banks(out, bank);
    write_kits(out, bank);
    buffer_format(out, "    </ChannelNameSet>\n");
}

static void write_drum_names(struct buffer *out, const struct smaf_bank *bank, uint8_t kit)
{
    buffer_format(out, "    <NoteNameList Name=\"Kit %u\">\n", kit);
    for (uint8_t key = 0; key < MIDI_KEYS; key++)
        if (start_element(out, bank, (struct patch_address){BANK_DRUMS, 0, kit, key}))
            buffer_format(out, "/>\n");
    buffer_format(out, "    </NoteNameList>\n");
}

void bank_write_midnam(struct buffer *out, const struct smaf_bank *bank, const char *title)
{
    buffer_format(out,
                  "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
                  "<!DOCTYPE MIDINameDocument PUBLIC"
                  " \"-//MIDI Manufacturers Association//DTD MIDINameDocument 1.0//EN\""
                  " \"http://www.midi.org/dtds/MIDINameDocument10.dtd\">\n"
                  "<MIDINameDocument>\n  <Author>smafd</Author>\n  <MasterDeviceNames>\n"
                  "    <Manufacturer>smafd</Manufacturer>\n    <Model>MA-3%s",
                  title ? " " : "");
    write_escaped(out, title ? title : "");
    buffer_format(out, "</Model>\n    <CustomDeviceMode Name=\"Default\">\n"
                       "      <ChannelNameSetAssignments>\n");
    for (unsigned channel = 0; channel < MIDI_CHANNELS; channel++)
        buffer_format(out, "        <ChannelNameSetAssign Channel=\"%u\" NameSet=\"%s\"/>\n",
                      channel + 1,
                      channel == MIDI_DRUM_CHANNEL ? CHANNELS_DRUMS : CHANNELS_MELODIC);
    buffer_format(out, "      </ChannelNameSetAssignments>\n    </CustomDeviceMode>\n");
    write_name_set(out, bank, false);
    write_name_set(out, bank, true);
    for (uint8_t kit = 0; kit < MIDI_KEYS; kit++)
        if (is_used(bank, BANK_DRUMS, kit))
            write_drum_names(out, bank, kit);
    buffer_format(out, "  </MasterDeviceNames>\n</MIDINameDocument>\n");
}
