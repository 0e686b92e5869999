# The client. The command links it too, with libruntime.la.
noinst_LTLIBRARIES += libsymbols.la
libpermsan_la_LIBADD += libsymbols.la
libsymbols_la_CFLAGS = $(IN_PROCESS_CFLAGS)
libsymbols_la_CPPFLAGS = $(AM_CPPFLAGS) \
	-DHELPER_FROM_LIBDIR="\"`$(HELPER_RELATIVE_TO)'$(libdir)'`\"" \
	-DHELPER_FROM_BINDIR="\"`$(HELPER_RELATIVE_TO)'$(bindir)'`\""
HELPER_RELATIVE_TO = realpath -ms '$(pkglibexecdir)/permsan-symbols' --relative-to=
libsymbols_la_SOURCES = \
	report/symbols/ask.c report/symbols/ask.h \
	report/symbols/channel.h \
	report/symbols/installation.c report/symbols/installation.h \
	report/symbols/launch.c report/symbols/launch.h \
	report/symbols/names.c report/symbols/names.h \
	report/symbols/symbols.c report/symbols/symbols.h

pkglibexec_PROGRAMS = permsan-symbols
permsan_symbols_SOURCES = report/symbols/helper.c
permsan_symbols_LDADD = libreply.la libruntime.la -lpthread

# All of the helper but its main().
noinst_LTLIBRARIES += libreply.la
libreply_la_CFLAGS = $(AM_CFLAGS) $(LIBDW_CFLAGS) $(DEMANGLER_CFLAGS)
libreply_la_LIBADD = $(LIBDW_LIBS) $(ZYDIS_LIBS) $(DEMANGLER_LIBS) -l:libstdc++.so.6
libreply_la_SOURCES = \
	report/symbols/debug/binding.c report/symbols/debug/binding.h \
	report/symbols/debug/choice.c report/symbols/debug/choice.h \
	report/symbols/debug/code.c report/symbols/debug/code.h \
	report/symbols/debug/image.c report/symbols/debug/image.h \
	report/symbols/debug/naming.c report/symbols/debug/naming.h \
	report/symbols/debug/place.c report/symbols/debug/place.h \
	report/symbols/debug/position.c report/symbols/debug/position.h \
	report/symbols/debug/trace.c report/symbols/debug/trace.h \
	report/symbols/debug/type.c report/symbols/debug/type.h \
	report/symbols/debug/unit.c report/symbols/debug/unit.h \
	report/symbols/lookup/function.c \
	report/symbols/lookup/global.c \
	report/symbols/lookup/lookup.h \
	report/symbols/lookup/match.c report/symbols/lookup/match.h \
	report/symbols/lookup/member.c \
	report/symbols/lookup/path.c \
	report/symbols/nature.c report/symbols/nature.h \
	report/symbols/nature_module.c \
	report/symbols/nature_text.c \
	report/symbols/reply.c report/symbols/reply.h \
	report/symbols/scratch.c report/symbols/scratch.h \
	report/symbols/site.c report/symbols/site.h \
	report/symbols/source/definition.h \
	report/symbols/source/expansion.c \
	report/symbols/source/file.c report/symbols/source/file.h \
	report/symbols/source/flow.c report/symbols/source/flow.h \
	report/symbols/source/macros.c report/symbols/source/macros.h \
	report/symbols/source/operation.c report/symbols/source/operation.h \
	report/symbols/source/token.c report/symbols/source/token.h \
	report/symbols/sources.c report/symbols/sources.h \
	report/symbols/words.h
