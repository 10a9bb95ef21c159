"""A seccomp filter: the system calls that numerical code needs, and no others."""

import contextlib
import ctypes
import errno
import os
import socket
import stat
import struct

from autograder.run.sandbox.libc import call

_ALLOWED = """
    read write readv writev pread64 pwrite64 preadv pwritev preadv2 pwritev2 lseek sendfile
    copy_file_range open openat creat close close_range dup dup2 dup3 pipe pipe2 flock fsync
    fdatasync ftruncate fadvise64 stat lstat fstat newfstatat statx statfs fstatfs access faccessat
    faccessat2 readlink readlinkat getdents getdents64 getcwd chdir fchdir mkdir mkdirat rmdir
    unlink unlinkat rename renameat renameat2 link linkat symlink symlinkat umask
    mmap munmap mremap mprotect madvise msync mincore brk membarrier get_mempolicy mbind
    futex futex_waitv set_robust_list set_tid_address rseq arch_prctl
    execve exit exit_group wait4 waitid restart_syscall
    rt_sigaction rt_sigprocmask rt_sigreturn rt_sigpending rt_sigsuspend rt_sigtimedwait
    sigaltstack pause alarm setitimer getitimer
    poll ppoll select pselect6 epoll_create epoll_create1 epoll_ctl epoll_wait epoll_pwait
    epoll_pwait2 eventfd eventfd2 timerfd_create timerfd_settime timerfd_gettime
    sendto sendmsg recvfrom recvmsg shutdown getsockname getpeername getsockopt
    nanosleep clock_nanosleep clock_gettime clock_getres gettimeofday time times
    getpid getppid gettid getpgrp getuid geteuid getgid getegid getresuid getresgid getgroups
    getrlimit setrlimit getrusage getpriority getrandom getcpu uname sysinfo
    sched_yield sched_getaffinity sched_getparam sched_getscheduler sched_get_priority_max
    sched_get_priority_min
"""
_REFUSED = "connect bind listen ptrace setsid setpgid chroot mount unshare setns"
_METADATA = "chmod fchmod fchmodat utime utimes utimensat"
_ATTRIBUTES = tuple(
    f"{prefix}{verb}xattr" for prefix in ("", "l", "f") for verb in ("list", "get", "set")
)
SIGNALS = ("kill", "tgkill")

# TCGETS, TIOCGWINSZ, FIONREAD, FIONBIO, FIONCLEX, FIOCLEX
_IOCTLS = (0x5401, 0x5413, 0x541B, 0x5421, 0x5450, 0x5451)
# Copying, flags and locks. Not F_SETOWN or F_SETLEASE, which reach other processes.
_FCNTLS = (*range(8), 36, 37, 38, 1030)
_PRCTLS = (15, 16)  # a thread's name
_KIND = 0o170000  # of a file, in its mode
_NAMESPACE_FLAGS, _CLONE_PARENT = 0x7E020000, 0x8000


class Filter:
    """Compiled once in the server, and loaded in each student's process."""

    def __init__(self, *, own_root: bool, signals_scoped: bool) -> None:
        import pyseccomp as seccomp

        # "Not implemented" makes the C library fall back from a new call to an older one.
        rules = seccomp.SyscallFilter(seccomp.ERRNO(errno.ENOSYS))

        def add(action: int, names: str | tuple[str, ...], *conditions: seccomp.Arg) -> None:
            for name in names.split() if isinstance(names, str) else names:
                if seccomp.resolve_syscall(seccomp.Arch.NATIVE, name) >= 0:
                    rules.add_rule(action, name, *conditions)

        add(seccomp.ALLOW, _ALLOWED)
        add(seccomp.ERRNO(errno.EACCES), _REFUSED)
        add(seccomp.ERRNO(errno.ENOTSUP), _ATTRIBUTES)
        # Landlock does not govern these. Without read-only mounts they succeed and do nothing,
        # so that shutil.copy still works.
        add(seccomp.ALLOW if own_root else seccomp.ERRNO(0), _METADATA)
        add(seccomp.ALLOW if signals_scoped else seccomp.NOTIFY, SIGNALS)
        add(seccomp.NOTIFY, "fork vfork")
        plain = seccomp.Arg(0, seccomp.MASKED_EQ, _NAMESPACE_FLAGS | _CLONE_PARENT, 0)
        add(seccomp.NOTIFY, "clone", plain)
        add(seccomp.ALLOW, "prlimit64 sched_setaffinity", seccomp.Arg(0, seccomp.EQ, 0))
        # No socket is ever granted. The grader hears of those for the network, to list them.
        add(seccomp.NOTIFY, "socket", seccomp.Arg(0, seccomp.EQ, socket.AF_INET))
        add(seccomp.ERRNO(errno.EACCES), "socket", seccomp.Arg(0, seccomp.NE, socket.AF_INET))
        for name, position in (("mknod", 1), ("mknodat", 2)):
            add(seccomp.ALLOW, name, seccomp.Arg(position, seccomp.MASKED_EQ, _KIND, stat.S_IFIFO))
        # A pair of stream sockets, which asyncio needs, cannot be pointed anywhere else.
        unix = seccomp.Arg(0, seccomp.EQ, socket.AF_UNIX)
        stream = seccomp.Arg(1, seccomp.MASKED_EQ, 0xF, socket.SOCK_STREAM)
        add(seccomp.ALLOW, "socketpair", unix, stream)
        for name, position, values in (
            ("ioctl", 1, _IOCTLS),
            ("fcntl", 1, _FCNTLS),
            ("prctl", 0, _PRCTLS),
        ):
            for value in values:
                add(seccomp.ALLOW, name, seccomp.Arg(position, seccomp.EQ, value))
        with os.fdopen(os.memfd_create("filter"), "w+b") as file:
            rules.export_bpf(file)
            file.seek(0)
            self._program = file.read()
        self._seccomp = seccomp.resolve_syscall(seccomp.Arch.NATIVE, "seccomp")
        asked = (*SIGNALS, "socket", "fork", "vfork", "clone")
        self.calls = {seccomp.resolve_syscall(seccomp.Arch.NATIVE, name): name for name in asked}
        """By number, the calls that the grader is asked about."""

    def load(self) -> int:
        """Filter this process for good. Returns the descriptor on which it asks leave to fork."""
        set_filter, new_listener, wait_killable = 1, 8, 32
        code = ctypes.create_string_buffer(self._program)
        header = struct.pack("HP", len(self._program) // 8, ctypes.addressof(code))
        with contextlib.suppress(OSError):  # from Linux 5.19, fewer signals make a fork fail
            return call("syscall", self._seccomp, set_filter, new_listener | wait_killable, header)
        return call("syscall", self._seccomp, set_filter, new_listener, header)
