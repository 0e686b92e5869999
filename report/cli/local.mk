bin_PROGRAMS += permsan
permsan_SOURCES = report/cli/main.c
permsan_CPPFLAGS = $(libcli_la_CPPFLAGS)
permsan_LDADD = libcli.la libcontract.la libformat.la libsymbols.la libruntime.la

# All of the command but its main().
noinst_LTLIBRARIES += libcli.la
libcli_la_CPPFLAGS = $(AM_CPPFLAGS) -DPERMSAN_VERSION='"$(VERSION)"' \
	-DLIBDIR_FROM_BINDIR="\"`realpath -ms '$(libdir)' --relative-to='$(bindir)'`\""
libcli_la_LIBADD = libviewer.la
libcli_la_SOURCES = \
	report/cli/baseline.c report/cli/baseline.h \
	report/cli/browser.c report/cli/browser.h \
	report/cli/census.c report/cli/census.h \
	report/cli/checked_run.c report/cli/checked_run.h \
	report/cli/command.c report/cli/command.h \
	report/cli/contracts.c report/cli/contracts.h \
	report/cli/debug_package.c report/cli/debug_package.h \
	report/cli/excerpt.c report/cli/excerpt.h \
	report/cli/evidence.c report/cli/evidence.h \
	report/cli/explore.c report/cli/explore.h \
	report/cli/gather.c report/cli/gather.h \
	report/cli/infer.c \
	report/cli/inference.c report/cli/inference.h \
	report/cli/lint.c \
	report/cli/merge.c report/cli/merge.h \
	report/cli/message.c report/cli/message.h \
	report/cli/output.c report/cli/output.h \
	report/cli/overview.c report/cli/overview.h \
	report/cli/preload.c report/cli/preload.h \
	report/cli/private_folder.c report/cli/private_folder.h \
	report/cli/program.c report/cli/program.h \
	report/cli/report.c \
	report/cli/report_file.c report/cli/report_file.h \
	report/cli/repository.c report/cli/repository.h \
	report/cli/resolve.c report/cli/resolve.h \
	report/cli/run.c \
	report/cli/supervise.c report/cli/supervise.h \
	report/cli/view.c \
	report/cli/write_html.c \
	report/cli/write_contracts.c report/cli/write_contracts.h \
	report/cli/write_json.c \
	report/cli/write_junit.c \
	report/cli/write_sarif.c \
	report/cli/write_text.c \
	report/cli/writer.h

dist_man_MANS = docs/permsan.1
dist_pkgdata_DATA = docs/report.schema.json
bashcompletiondir = $(datadir)/bash-completion/completions
dist_bashcompletion_DATA = report/cli/completion/permsan
zshcompletiondir = $(datadir)/zsh/site-functions
dist_zshcompletion_DATA = report/cli/completion/_permsan
