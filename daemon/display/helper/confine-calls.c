/* The system call filter. A call that it does not list fails with EPERM. */
#include "daemon/display/helper/confine.h"

#if HAVE_SECCOMP
#include <errno.h>
#include <fcntl.h>
#include <stdint.h>
#include <sys/mman.h>

#include <seccomp.h>

#include "base/macros.h"

/* Each is allowed when `argument & mask` equals `value`, so always when the mask is 0. */
struct allowed_call {
    const char *name;
    unsigned argument;
    uint32_t mask, value;
};

#define ANY(call)                                                                                  \
    {                                                                                              \
        .name = (call)                                                                             \
    }
#define WITHOUT(call, index, bits)                                                                 \
    {                                                                                              \
        (call), (index), (bits), 0                                                                 \
    }
#define ONLY(call, index, wanted)                                                                  \
    {                                                                                              \
        (call), (index), UINT32_MAX, (wanted)                                                      \
    }
#define WRITING (O_ACCMODE | O_CREAT | O_TRUNC)

/* A name that this architecture lacks is passed over. */
static const struct allowed_call calls[] = {
    /* The socket to the daemon, which is the only one that it has. */
    ANY("recv"),
    ANY("recvfrom"),
    ANY("send"),
    ANY("sendto"),
    /* Finding and reading fonts. */
    WITHOUT("open", 1, WRITING),
    WITHOUT("openat", 2, WRITING),
    ANY("close"),
    ANY("read"),
    ANY("pread64"),
    ANY("lseek"),
    ANY("_llseek"),
    ANY("getdents64"),
    ANY("access"),
    ANY("faccessat"),
    ANY("faccessat2"),
    ANY("readlink"),
    ANY("readlinkat"),
    ANY("stat"),
    ANY("stat64"),
    ANY("lstat"),
    ANY("lstat64"),
    ANY("fstat"),
    ANY("fstat64"),
    ANY("newfstatat"),
    ANY("fstatat64"),
    ANY("statx"),
    ANY("fstatfs"),
    ANY("fstatfs64"),
    ANY("fadvise64"),
    ONLY("fcntl", 1, F_SETFD),
    ONLY("fcntl64", 1, F_SETFD),
    /* Memory, but no new code. */
    WITHOUT("mmap", 2, PROT_EXEC),
    WITHOUT("mmap2", 2, PROT_EXEC),
    WITHOUT("mprotect", 2, PROT_EXEC),
    ANY("munmap"),
    ANY("mremap"),
    ANY("brk"),
    ONLY("madvise", 2, MADV_DONTNEED),
    /* What the C library does by itself. */
    ANY("futex"),
    ANY("getrandom"),
    ANY("sysinfo"),
    ANY("getpid"),
    ANY("gettid"),
    ANY("getuid"),
    ANY("geteuid"),
    ANY("getgid"),
    ANY("getegid"),
    ANY("getuid32"),
    ANY("geteuid32"),
    ANY("getgid32"),
    ANY("getegid32"),
    ANY("clock_gettime"),
    ANY("clock_gettime64"),
    ANY("rt_sigprocmask"),
    ANY("rt_sigreturn"),
    ANY("sigaltstack"),
    ANY("restart_syscall"),
    ANY("exit"),
    ANY("exit_group"),
};

static int allow_call(scmp_filter_ctx filter, const struct allowed_call *call)
{
    int number = seccomp_syscall_resolve_name(call->name);
    struct scmp_arg_cmp condition = {call->argument, SCMP_CMP_MASKED_EQ, call->mask, call->value};

    if (number == __NR_SCMP_ERROR)
        return 0;
    return seccomp_rule_add_array(filter, SCMP_ACT_ALLOW, number, call->mask != 0, &condition);
}

int confine_calls(void)
{
    scmp_filter_ctx filter = seccomp_init(SCMP_ACT_ERRNO(EPERM));
    int result = filter ? 0 : -ENOMEM;

    for (size_t i = 0; i < ARRAY_SIZE(calls) && result == 0; i++)
        result = allow_call(filter, &calls[i]);
    if (result == 0)
        result = seccomp_load(filter);
    seccomp_release(filter);
    return result;
}
#else
int confine_calls(void)
{
    return 0;
}
#endif
