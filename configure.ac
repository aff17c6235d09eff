AC_PREREQ([2.69])
AC_INIT([Weft], [0.1.0], [], [weft])
AC_CONFIG_SRCDIR([include/weft/plugin.h])
AC_CONFIG_AUX_DIR([build-aux])
AC_CONFIG_MACRO_DIRS([m4])
AM_INIT_AUTOMAKE([1.14 foreign subdir-objects tar-ustar -Wall])
AM_SILENT_RULES([yes])

AC_PROG_CC
AM_PROG_AR
LT_INIT([dlopen disable-static])
PKG_PROG_PKG_CONFIG

dnl Without it, x86 prefetches a line for reading, and a write must then ask for it again.
AC_MSG_CHECKING([whether $CC takes -mprfchw])
weft_cflags=$CFLAGS
CFLAGS="$CFLAGS -Werror -mprfchw"
AC_COMPILE_IFELSE([AC_LANG_PROGRAM([])], [PREFETCH_CFLAGS=-mprfchw])
CFLAGS=$weft_cflags
AC_MSG_RESULT([${PREFETCH_CFLAGS:-no}])
AC_SUBST([PREFETCH_CFLAGS])

PKG_CHECK_MODULES([LIBCONFIG], [libconfig >= 1.5])
PKG_CHECK_MODULES([JANSSON], [jansson >= 2.11])
AC_CHECK_HEADER([xxhash.h], [], [AC_MSG_ERROR([xxhash.h is missing (Debian: libxxhash-dev)])])
AC_SEARCH_LIBS([dlopen], [dl])

PKG_CHECK_MODULES([CHECK], [check >= 0.15], [have_check=yes], [have_check=no])
AM_CONDITIONAL([HAVE_CHECK], [test "$have_check" = yes])

dnl WEFT_OPTIONAL(name, NAME, what it gives, test that sets found=yes)
AC_DEFUN([WEFT_OPTIONAL], [
AC_ARG_WITH([$1], [AS_HELP_STRING([--without-$1], [leave out $3])])
found=no
AS_IF([test "$with_$1" != no], [$4])
AS_IF([test "$with_$1" = yes && test "$found" = no], [AC_MSG_ERROR([$1 was asked for and is missing])])
AS_IF([test "$found" = yes], [AC_DEFINE([HAVE_$2], [1], [Build with $1.])])
AM_CONDITIONAL([HAVE_$2], [test "$found" = yes])
have_$1=$found
])
WEFT_OPTIONAL([hwloc], [HWLOC], [the pinning of workers],
  [PKG_CHECK_MODULES([HWLOC], [hwloc >= 2.0], [found=yes], [:])])
WEFT_OPTIONAL([metis], [METIS], [the metis partition plugin],
  [AC_CHECK_HEADER([metis.h], [AC_CHECK_LIB([metis], [METIS_PartGraphKway], [found=yes])])])
WEFT_OPTIONAL([mpi], [MPI], [the mpi transport plugin],
  [PKG_CHECK_MODULES([MPI], [mpi-c], [found=yes],
    [PKG_CHECK_MODULES([MPI], [ompi-c], [found=yes], [:])])])

AC_CONFIG_HEADERS([config.h])
AC_CONFIG_FILES([Makefile weft.pc:install/weft.pc.in
                 weft-uninstalled.pc:install/weft-uninstalled.pc.in])
AC_OUTPUT
AC_MSG_NOTICE([tests: $have_check, hwloc: $have_hwloc, metis: $have_metis, mpi: $have_mpi])
