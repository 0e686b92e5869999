noinst_LTLIBRARIES += librewrite.la
librewrite_la_CFLAGS = $(CHECK_PATH_CFLAGS)
librewrite_la_LIBADD = $(ZYDIS_LIBS)
librewrite_la_SOURCES = \
	interpose/rewrite/assembler.c interpose/rewrite/assembler.h \
	interpose/rewrite/body.c interpose/rewrite/body.h \
	interpose/rewrite/cache.c interpose/rewrite/cache.h \
	interpose/rewrite/check.c interpose/rewrite/check.h \
	interpose/rewrite/client_request.h \
	interpose/rewrite/copy.c \
	interpose/rewrite/debugger.c interpose/rewrite/debugger.h \
	interpose/rewrite/decode.c interpose/rewrite/decode.h \
	interpose/rewrite/dispatch.c interpose/rewrite/dispatch.h \
	interpose/rewrite/extent.c \
	interpose/rewrite/functions.c \
	interpose/rewrite/idioms.c \
	interpose/rewrite/image.c interpose/rewrite/image.h \
	interpose/rewrite/irregular.c \
	interpose/rewrite/landing_pads.c \
	interpose/rewrite/liveness.c \
	interpose/rewrite/loader.c \
	interpose/rewrite/operation.h \
	interpose/rewrite/patch.c interpose/rewrite/patch.h \
	interpose/rewrite/pins.c \
	interpose/rewrite/position.c \
	interpose/rewrite/red_zone.c \
	interpose/rewrite/rewrite.h \
	interpose/rewrite/scratch.c interpose/rewrite/scratch.h \
	interpose/rewrite/shortcut.c interpose/rewrite/shortcut.h \
	interpose/rewrite/screen.c interpose/rewrite/screen.h \
	interpose/rewrite/selection.c \
	interpose/rewrite/tag_test.c interpose/rewrite/tag_test.h \
	interpose/rewrite/thunks.h interpose/rewrite/thunks_x86_64.S \
	interpose/rewrite/translation.h \
	interpose/rewrite/translator.c interpose/rewrite/translator.h

libpermsan_la_LIBADD += librewrite.la
