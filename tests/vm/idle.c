/*
 * Keeps the guest's processor from halting. The guest's clock counts instructions, so a busy host
 * cannot cause an xrun in it; but a halted guest's clock leaps to its next timer, and every wait
 * for the host would then time out.
 */
#include <sched.h>

int main(void)
{
    if (sched_setscheduler(0, SCHED_IDLE, &(struct sched_param){0}) < 0)
        return 1;
    /* These cost the emulator nothing: they set how fast idle time passes. */
    for (;;)
        __asm__ volatile(".rept 48; nop; .endr");
}
