/* A small LV2 host on liblilv. It finds the plug-in by LV2_PATH, and its ports by their symbols. */
#pragma once

#include <lilv/lilv.h>
#include <lv2/atom/forge.h>
#include <lv2/worker/worker.h>

#define HOST_MOST_PORTS 128
#define HOST_MOST_FRAMES 8192

/* What goes to the worker, or comes back. */
struct host_job {
    uint32_t size; /* 0 for none */
    uint8_t bytes[512];
};

struct host {
    LilvInstance *instance;
    float controls[HOST_MOST_PORTS];
    float left[HOST_MOST_FRAMES], right[HOST_MOST_FRAMES];
    LV2_Atom_Forge forge;
    LV2_Atom_Forge_Frame sequence;
    _Alignas(8) uint8_t events[16384];
    _Alignas(8) uint8_t notifications[1024];
    LV2_Worker_Schedule schedule;
    struct host_job job, response;
};

/* Around all else. */
void hosts_begin(void);
void hosts_end(void);

/* An active instance. Without a worker, the URID map is its only feature. */
struct host *host_new(double rate, bool has_worker);
void host_free(struct host *host);

void host_set(struct host *host, const char *symbol, float value);
float host_get(const struct host *host, const char *symbol);

/* These add to the next block. */
void host_send(struct host *host, uint32_t frame, const void *message, size_t size);
void host_choose_bank(struct host *host, const char *path);

/* Runs a block, hands over the worker's response, and writes interleaved stereo. Real-time safe. */
void host_run(struct host *host, float *samples, uint32_t frames);

/* Does the job that the plug-in has scheduled, if any. */
void host_work(struct host *host);

/* The bank that the plug-in named in the last block, or NULL. */
const char *host_reported_bank(const struct host *host);

/* As a session does: through state.ttl in a folder. */
void host_save(struct host *host, const char *folder);
void host_load(struct host *host, const char *folder);

/* Applies the preset that has this number at the start of its label. */
void host_choose_preset(struct host *host, unsigned number);
