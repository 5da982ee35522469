# SMAF_FEATURE(name, PREFIX, modules, description)
#
# A part that is built unless --disable-name is given. Sets PREFIX_CFLAGS and PREFIX_LIBS, and
# HAVE_PREFIX both as a conditional and as a macro that is 0 or 1.
AC_DEFUN([SMAF_FEATURE], [
AC_ARG_ENABLE([$1], [AS_HELP_STRING([--disable-$1], [leave out $4])], [], [enable_$1=yes])
AS_IF([test "$enable_$1" = yes],
    [PKG_CHECK_MODULES([$2], [$3], [have_$1=1],
        [AC_MSG_ERROR([$4 need $3; install them or pass --disable-$1])])],
    [have_$1=0])
AC_DEFINE_UNQUOTED([HAVE_$2], [$have_$1], [1 if $4 are built in.])
AM_CONDITIONAL([HAVE_$2], [test "$enable_$1" = yes])
])
