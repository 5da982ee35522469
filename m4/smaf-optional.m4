# SMAF_OPTIONAL(name, PREFIX, modules, description)
#
# A part that is built if its modules are found; --enable-name insists and --disable-name declines.
# Sets what SMAF_FEATURE sets. The modules' headers count as the system's, so they give no warnings.
AC_DEFUN([SMAF_OPTIONAL], [
AC_ARG_ENABLE([$1], [AS_HELP_STRING([--disable-$1], [leave out $4])], [], [enable_$1=auto])
have_$1=0
AS_IF([test "$enable_$1" != no],
    [PKG_CHECK_MODULES([$2], [$3], [have_$1=1],
        [AS_IF([test "$enable_$1" = yes], [AC_MSG_ERROR([--enable-$1 needs $3])],
            [AC_MSG_NOTICE([leaving out $4, which needs $3])])])])
$2_CFLAGS=$(echo " $$2_CFLAGS" | $SED 's/ -I/ -isystem /g')
AC_DEFINE_UNQUOTED([HAVE_$2], [$have_$1], [1 if $4 is built in.])
AM_CONDITIONAL([HAVE_$2], [test "$have_$1" = 1])
])
