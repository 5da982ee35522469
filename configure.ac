AC_PREREQ([2.69])
AC_INIT([smafd], [0.2.0])
AC_CONFIG_SRCDIR([lib/include/smaf/smaf.h])
AC_CONFIG_AUX_DIR([build-aux])
AC_CONFIG_MACRO_DIR([m4])
AC_CONFIG_HEADERS([config.h])
AC_REQUIRE_AUX_FILE([tap-driver.sh])
AC_CANONICAL_HOST
AM_INIT_AUTOMAKE([1.16 foreign subdir-objects tar-ustar dist-xz no-dist-gzip -Wall])
AM_SILENT_RULES([yes])

AC_PROG_CC
AC_ARG_VAR([CC_FOR_BUILD], [a C compiler for the programs that run during the build])
AC_ARG_VAR([SMAF_FOR_BUILD], [a smaf that runs on the build machine, to make the tones])
AS_IF([test "$cross_compiling" = yes],
    [: "${CC_FOR_BUILD=cc}" "${SMAF_FOR_BUILD=smaf}"],
    [: "${CC_FOR_BUILD=$CC}" "${SMAF_FOR_BUILD=./smaf}"])
AC_PROG_AWK
AC_PROG_SED
AC_SYS_LARGEFILE
AM_PROG_AR
LT_INIT([disable-static pic-only])
PKG_PROG_PKG_CONFIG
PKG_INSTALLDIR
AC_SEARCH_LIBS([pow], [m])
AC_SEARCH_LIBS([dlopen], [dl])

PKG_CHECK_MODULES([ALSA], [alsa])
PKG_CHECK_MODULES([SYSTEMD], [libsystemd])
PKG_CHECK_MODULES([INIH], [inih])
PKG_CHECK_MODULES([SPEEXDSP], [speexdsp])
PKG_CHECK_MODULES([SNDFILE], [sndfile])

SMAF_FEATURE([mp3], [MP3], [libmpg123], [MP3 waves])
SMAF_FEATURE([graphics], [GRAPHICS], [libpng libjpeg freetype2 fontconfig zlib], [graphics tracks])

SMAF_OPTIONAL([pipewire], [PIPEWIRE], [libpipewire-0.3], [the PipeWire output])
SMAF_OPTIONAL([seccomp], [SECCOMP], [libseccomp], [the system call filter of smafd-display])
SMAF_OPTIONAL([uchardet], [UCHARDET], [uchardet], [the detector of text encodings])
SMAF_OPTIONAL([canberra], [CANBERRA], [libcanberra], [the sound theme in smafd-feedback])
SMAF_OPTIONAL([lv2], [LV2], [lv2], [the LV2 plug-in])
SMAF_OPTIONAL([lilv], [LILV], [lilv-0], [the host that tests the LV2 plug-in])
SMAF_OPTIONAL([gstreamer], [GSTREAMER],
    [gstreamer-base-1.0 gstreamer-audio-1.0 gstreamer-video-1.0], [the GStreamer plug-in])
SMAF_OPTIONAL([libzip], [LIBZIP], [libzip], [the reading of .npz files by voicefit])

PKG_CHECK_MODULES([SDL], [sdl2], [have_sdl=yes], [have_sdl=no])
AM_CONDITIONAL([HAVE_SMAFVIEW], [test "$have_sdl" = yes && test "$enable_graphics" = yes])

PKG_CHECK_MODULES([CMOCKA], [cmocka], [], [AC_MSG_WARN([`make check' needs cmocka])])
AC_ARG_VAR([PYTHON], [a Python 3 with pytest and numpy, for the tests])
AC_PATH_PROGS_FEATURE_CHECK([PYTHON], [python3],
    [$ac_path_PYTHON -c 'import numpy, pytest' 2>/dev/null &&
        PYTHON=$ac_path_PYTHON ac_cv_path_PYTHON=$ac_path_PYTHON ac_path_PYTHON_found=:],
    [AC_MSG_WARN([`make check' needs Python 3 with pytest and numpy])], [/usr/bin:$PATH])

# Under a home folder, systemd looks for units in share/ and not in lib/.
AS_CASE([$prefix], ["$HOME"/*], [user_units='${datadir}/systemd/user'],
    [user_units='${prefix}/lib/systemd/user'])
AC_ARG_WITH([systemduserunitdir],
    [AS_HELP_STRING([--with-systemduserunitdir=DIR], [user units @<:@PREFIX/lib/systemd/user@:>@])],
    [], [with_systemduserunitdir=$user_units])
AC_ARG_WITH([systemdsystemunitdir],
    [AS_HELP_STRING([--with-systemdsystemunitdir=DIR],
        [system units @<:@PREFIX/lib/systemd/system@:>@])],
    [], [with_systemdsystemunitdir='${prefix}/lib/systemd/system'])
AC_SUBST([systemduserunitdir], [$with_systemduserunitdir])
AC_SUBST([systemdsystemunitdir], [$with_systemdsystemunitdir])

AC_ARG_VAR([UPDATE_DESKTOP_CACHES], [no: `make install' leaves the MIME and desktop caches alone])

AM_CONDITIONAL([HOST_X86_64], [test "$host_cpu" = x86_64])
AM_CONDITIONAL([HOST_AARCH64], [test "$host_cpu" = aarch64])

WARNING_CFLAGS="-Wall -Wextra -Wconversion -Wshadow -Wformat=2 -Wundef -Wvla -Wwrite-strings \
-Wstrict-prototypes -Wmissing-prototypes -Wpointer-arith"
AC_ARG_ENABLE([werror], [AS_HELP_STRING([--enable-werror], [treat warnings as errors])])
AS_IF([test "$enable_werror" = yes], [WARNING_CFLAGS="$WARNING_CFLAGS -Werror"])
AC_SUBST([WARNING_CFLAGS])

AC_ARG_WITH([sanitizer],
    [AS_HELP_STRING([--with-sanitizer=LIST], [build with -fsanitize=LIST])],
    [SANITIZER_CFLAGS="-fsanitize=$withval -fno-sanitize-recover=all -fno-omit-frame-pointer"])
AC_DEFINE_UNQUOTED([SANITIZED], [$(test -n "$with_sanitizer" && echo 1 || echo 0)],
    [1 in a build with a sanitizer.])
AC_SUBST([SANITIZER_CFLAGS])
AC_SUBST([SANITIZER], [$with_sanitizer])

AC_CONFIG_FILES([Makefile lib/smaf.pc])
AC_OUTPUT
