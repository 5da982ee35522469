/* An instance of the plug-in. plugin.c runs it, banks.c loads its bank, and state.c saves it. */
#pragma once

#include <lv2/atom/forge.h>
#include <lv2/log/logger.h>
#include <lv2/state/state.h>
#include <lv2/worker/worker.h>

#include "plugins/lv2/loaded-bank.h"
#include "plugins/lv2/snapshot.h"

struct urids {
    LV2_URID midi_event, state_changed;
    LV2_URID patch_get, patch_set, patch_property, patch_value;
    LV2_URID bank, program;
    LV2_URID synth_state, knob_positions, bank_bytes; /* the other keys of the state */
};

struct plugin {
    struct smaf_synth *synth;
    struct panel panel;
    struct snapshot snapshot;
    bool missed_events;

    const LV2_Atom_Sequence *events_in;
    LV2_Atom_Sequence *events_out;
    float *outputs[2];
    float *latency;

    struct urids urids;
    LV2_Atom_Forge forge;
    LV2_Log_Logger logger;
    LV2_Worker_Schedule *worker; /* NULL if the host has none */

    _Atomic(struct loaded_bank *) bank; /* NULL for the built-in one */
    pthread_mutex_t bank_lock; /* keeps the worker from freeing a bank that is being saved */
    bool must_report_bank, has_changed;
};

/* banks.c. These two are for run, and real-time safe. */
void banks_take_message(struct plugin *plugin, const LV2_Atom_Object *message);
void banks_report(struct plugin *plugin);

/* Logs what goes wrong, and then returns NULL. `bytes` may be NULL. */
struct loaded_bank *banks_load(struct plugin *plugin, const char *path, const void *bytes,
                               size_t size);

/* Returns the bank that is no longer in use. Real-time safe. */
struct loaded_bank *banks_swap(struct plugin *plugin, struct loaded_bank *bank);

void banks_free(struct plugin *plugin, struct loaded_bank *bank);

extern const LV2_Worker_Interface banks_worker;

/* state.c */
extern const LV2_State_Interface state_interface;
