# SPDX-License-Identifier: GPL-2.0-or-later
#
# antsim and the C tests are built here, against libfrr. The daemon is built inside a patched
# copy of FRR: see tools/build/frr.am and antd/subdir.am.

frr_source = $(DEPS_DIR)/frr/source
frr_build = $(DEPS_DIR)/frr/build
libyang_root = $(DEPS_DIR)/libyang/root

# FRR's config.h is the only one: this project's own macros would clash with it.
DEFS = -DHAVE_CONFIG_H
AM_CPPFLAGS = \
	-I$(abs_top_srcdir) -I$(abs_top_builddir) \
	-isystem $(frr_source)/lib/assert -isystem $(frr_source) -isystem $(frr_source)/include \
	-isystem $(frr_source)/lib -isystem $(frr_build) -isystem $(libyang_root)/include \
	$(ENGINE_CFLAGS) $(SIM_CFLAGS:-I%=-isystem %) $(CMOCKA_CFLAGS)
# The warnings are FRR's, because the engine is also compiled there.
AM_CFLAGS = \
	-std=gnu11 -fms-extensions -fno-omit-frame-pointer -Wall -Wextra -Wformat-nonliteral \
	-Wformat-security -Wswitch-enum -Wstrict-prototypes -Wmissing-prototypes \
	-Wmissing-declarations -Wpointer-arith -Wbad-function-cast -Wwrite-strings -Wundef \
	-Wimplicit-fallthrough -Wno-unused-parameter -Wno-unused-result \
	-Wno-missing-field-initializers $(WERROR)
SANITIZE = -fsanitize=address,undefined -fno-sanitize-recover=all

# libyang is named even where unused, so that this run path finds it for libfrr.
AM_LDFLAGS = \
	-Wl,--no-as-needed \
	-Wl,-rpath,'$$ORIGIN/../lib':$(frr_build)/lib/.libs:$(libyang_root)/lib
FRR_LIBS = -L$(frr_build)/lib/.libs -L$(libyang_root)/lib -lfrr -lyang
ANT_LIBS = $(ENGINE_LIBS) $(FRR_LIBS) -lm

# For a test: NAME_CFLAGS = $(TEST_CFLAGS) and NAME_LDADD = $(TEST_LIBS).
TEST_CFLAGS = $(AM_CFLAGS) $(SANITIZE)
TEST_LIBS = libantengine-san.a $(ANT_LIBS) $(CMOCKA_LIBS)

bin_PROGRAMS =
noinst_PROGRAMS =
noinst_LIBRARIES = libantengine.a
check_PROGRAMS =
check_LIBRARIES = libantengine-san.a
TESTS = $(check_PROGRAMS)
AM_TESTS_ENVIRONMENT = export top_srcdir='$(abs_top_srcdir)' frr_source='$(frr_source)';
EXTRA_DIST = quickstart.sh
CLEANFILES = $(ant_protobuf) compile_flags.txt

ant_protobuf = antd/wire/ant.pb-c.c antd/wire/ant.pb-c.h
BUILT_SOURCES = $(ant_protobuf) compile_flags.txt

%.pb-c.c %.pb-c.h: %.proto
	$(AM_V_GEN)$(PROTOC_C) -I$(top_srcdir) --c_out=$(top_builddir) $<

libantengine_a_SOURCES = $(ant_engine_sources)
nodist_libantengine_a_SOURCES = $(ant_protobuf)
libantengine_san_a_SOURCES = $(ant_engine_sources)
nodist_libantengine_san_a_SOURCES = $(ant_protobuf)
libantengine_san_a_CFLAGS = $(TEST_CFLAGS)

# One set of flags compiles every C file, the daemon's too: "clang-tidy -p BUILDDIR FILE".
compile_flags.txt: Makefile
	$(AM_V_GEN)printf '%s\n' $(DEFS) $(AM_CPPFLAGS) -std=gnu11 -fms-extensions \
		-Wno-microsoft-anon-tag >$@

include tools/build/frr.am
include antd/engine/sources.am
include antd/sim/sources.am
include tests/daemon/subdir.am
include tests/fuzz/subdir.am
include tests/property/subdir.am
include tests/sim/subdir.am
include tests/unit/subdir.am
include tools/wire/subdir.am
include packaging/subdir.am
