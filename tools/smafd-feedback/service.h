/* The D-Bus interface org.sigxcpu.Feedback, which feedbackd defined. */
#pragma once

#include "tools/smafd-feedback/feedback.h"

struct feedback_service {
    sd_bus *bus;
    struct profile_watch profile;
    struct feedback_set feedbacks;
};

/*
 * Takes the name on the session bus, unless another program has it, and serves it in the loop. The
 * strings must outlive the service. It must be stopped even after a failure.
 */
int feedback_service_start(struct feedback_service *service, sd_event *loop, const char *socket,
                           const char *theme, struct smaf_error *error);
void feedback_service_stop(struct feedback_service *service);
