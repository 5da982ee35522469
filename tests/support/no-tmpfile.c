/* For LD_PRELOAD: makes every file system refuse O_TMPFILE, as FAT and NFS do. */
#include <errno.h>
#include <linux/fcntl.h>
#include <stdarg.h>
#include <sys/syscall.h>
#include <unistd.h>

/* <fcntl.h> is left out, because it can rename or wrap these. */
#define EXPORTED __attribute__((visibility("default")))
EXPORTED int open(const char *path, int flags, ...);
EXPORTED int open64(const char *path, int flags, ...) __attribute__((alias("open")));

int open(const char *path, int flags, ...)
{
    va_list arguments;

    if ((flags & O_TMPFILE) == O_TMPFILE) {
        errno = EOPNOTSUPP;
        return -1;
    }
    va_start(arguments, flags);
    unsigned mode = flags & O_CREAT ? va_arg(arguments, unsigned) : 0;
    va_end(arguments);
    return (int)syscall(SYS_openat, AT_FDCWD, path, flags | O_LARGEFILE, mode);
}
