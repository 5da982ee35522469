/*
 * A library to preload where the kernel has no ALSA sequencer. It puts the FIFO that
 * $FAKE_SEQUENCER names in the place of /dev/snd/seq, and grants every request to it, so the daemon
 * reads as live MIDI the events that fake_sequencer.py writes.
 */
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <linux/ioctl.h>
#include <sound/asequencer.h>

#define CLIENT_NUMBER 128

/* The assembler's names are the library's, so that the headers' declarations do not matter. */
int fake_open(const char *path, int flags, mode_t mode) __asm__("open");
int fake_checked_open(const char *path, int flags) __asm__("__open_2");
int fake_ioctl(int fd, unsigned long request, void *argument) __asm__("ioctl");

int fake_open(const char *path, int flags, mode_t mode)
{
    if (strcmp(path, "/dev/snd/seq") == 0)
        path = getenv("FAKE_SEQUENCER");
    return openat(AT_FDCWD, path ? path : "", flags, mode);
}

int fake_checked_open(const char *path, int flags)
{
    return fake_open(path, flags, 0);
}

int fake_ioctl(int fd, unsigned long request, void *argument)
{
    if (_IOC_TYPE(request) != _IOC_TYPE(SNDRV_SEQ_IOCTL_PVERSION))
        return (int)syscall(SYS_ioctl, fd, request, argument);
    if (request == SNDRV_SEQ_IOCTL_PVERSION)
        *(int *)argument = SNDRV_SEQ_VERSION;
    if (request == SNDRV_SEQ_IOCTL_CLIENT_ID)
        *(int *)argument = CLIENT_NUMBER;
    if (request != SNDRV_SEQ_IOCTL_QUERY_NEXT_CLIENT && request != SNDRV_SEQ_IOCTL_QUERY_NEXT_PORT)
        return 0;
    errno = ENOENT;
    return -1;
}
