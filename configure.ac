# SPDX-License-Identifier: GPL-2.0-or-later
AC_INIT([antd], [0.2.0])
AC_CONFIG_SRCDIR([antd/subdir.am])
AC_CONFIG_AUX_DIR([build-aux])
AM_INIT_AUTOMAKE([foreign subdir-objects nostdinc tar-ustar -Wall -Wno-portability -Wno-override])
AM_SILENT_RULES([yes])

: "${CFLAGS=-O2 -g}"
AC_PROG_CC
AM_PROG_AR
AC_PROG_RANLIB
ARFLAGS=cr
AC_SUBST([ARFLAGS])

AC_MSG_CHECKING([for the flag of link-time optimisation])
plain_CFLAGS=$CFLAGS
CFLAGS="$CFLAGS -flto=auto"
AC_LINK_IFELSE([AC_LANG_PROGRAM()], [LTO_CFLAGS=-flto=auto])
CFLAGS=$plain_CFLAGS
AC_MSG_RESULT([${LTO_CFLAGS:-none}])
AC_SUBST([LTO_CFLAGS])

AC_PATH_PROG([PROTOC_C], [protoc-c])
AS_IF([test -z "$PROTOC_C"], [AC_MSG_ERROR([protoc-c not found: install protobuf-c-compiler])])
PKG_CHECK_MODULES([ENGINE], [libprotobuf-c])
PKG_CHECK_MODULES([SIM], [json-c libxml-2.0])
PKG_CHECK_MODULES([CMOCKA], [cmocka])
AC_CHECK_LIB([glpk], [glp_simplex], [SIM_LIBS="$SIM_LIBS -lglpk"],
  [AC_MSG_ERROR([GLPK not found: install libglpk-dev])])

AC_ARG_VAR([PYTHON], [Python interpreter that FRR builds with @<:@/usr/bin/python3@:>@])
: "${PYTHON=/usr/bin/python3}"
AC_ARG_VAR([FRR_CONFIGURE_FLAGS], [more arguments for FRR's configure, such as --enable-isisd])

AC_ARG_ENABLE([bpf],
  [AS_HELP_STRING([--disable-bpf],
    [build antd without its BPF program @<:@default: with it, given clang and libbpf@:>@])],
  [FRR_BPF_FLAG=--enable-antd-bpf=$enableval])
AC_SUBST([FRR_BPF_FLAG])

AC_ARG_ENABLE([werror], [AS_HELP_STRING([--enable-werror], [treat warnings in antd as errors])])
AS_IF([test "$enable_werror" = yes], [WERROR=-Werror])
AC_SUBST([WERROR])

AC_ARG_WITH([frr],
  [AS_HELP_STRING([--with-frr=RELEASE],
    [get FRR 10.3, from Debian 13, or 10.7, from Debian testing @<:@10.3@:>@])],
  [], [with_frr=10.3])
AS_CASE([$with_frr],
  [10.3], [FRR_VERSION=10.3 FRR_SUITE=trixie
    FRR_SHA256=78b3f37de85af1e2cab87c3f831f0db66669e32540194ef55759f49ebdab0c10],
  [10.7], [FRR_VERSION=10.7.1 FRR_SUITE=testing
    FRR_SHA256=b8fd6590f0f53ccd661e8c3e3a0d997f9014b62c8ed03a42e51e93291373ae52],
  [AC_MSG_ERROR([antd has no patches for FRR $with_frr: choose 10.3 or 10.7])])
AC_SUBST([FRR_VERSION])
AC_SUBST([FRR_SUITE])
AC_SUBST([FRR_SHA256])
dnl Upstream no longer fixes the release that a stable Debian has.
AM_CONDITIONAL([DEBIAN_PATCHES], [test "$FRR_SUITE" != testing])

AC_ARG_WITH([frr-source],
  [AS_HELP_STRING([--with-frr-source=DIR],
    [copy and patch this FRR tree @<:@default: get Debian's source package@:>@])],
  [AS_IF([test ! -f "$withval/lib/route_types.txt"],
     [AC_MSG_ERROR([$withval is not an FRR source tree])],
   [test -f "$withval/config.status"],
     [AC_MSG_ERROR([$withval is already configured: run "make distclean" there first])])
   FRR_ORIGIN=$(cd "$withval" && pwd)])
AC_SUBST([FRR_ORIGIN])
AM_CONDITIONAL([FETCH_FRR], [test -z "$FRR_ORIGIN"])

AC_ARG_WITH([frr-build],
  [AS_HELP_STRING([--with-frr-build=DIR],
    [build only antsim and the tests, against the FRR in another antd build directory])],
  [AS_IF([test ! -f "$withval/frr/build/lib/libfrr.la"],
     [AC_MSG_ERROR([$withval/frr/build holds no built libfrr])])
   DEPS_DIR=$(cd "$withval" && pwd)],
  [DEPS_DIR=$(pwd)])
AC_SUBST([DEPS_DIR])
AM_CONDITIONAL([BUILD_FRR], [test -z "$with_frr_build"])

PKG_CHECK_EXISTS([libyang >= 2.1.128], [own_libyang=no], [own_libyang=yes])
AM_CONDITIONAL([BUILD_LIBYANG], [test "$own_libyang" = yes])

AC_CONFIG_FILES([Makefile])
AC_OUTPUT
