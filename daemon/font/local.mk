libdaemon_a_SOURCES += \
	daemon/font/bdf.c \
	daemon/font/bidi.c daemon/font/bidi.h \
	daemon/font/box.c daemon/font/box.h \
	daemon/font/builtin.c daemon/font/builtin.h \
	daemon/font/cache.c daemon/font/cache.h \
	daemon/font/charset.c daemon/font/charset.h \
	daemon/font/coding.c daemon/font/coding.h \
	daemon/font/custom.c daemon/font/custom.h \
	daemon/font/draw.c \
	daemon/font/fonts.c daemon/font/fonts.h \
	daemon/font/freetype.c daemon/font/freetype.h \
	daemon/font/gb2312.c daemon/font/gb2312.h daemon/font/gb2312_table.inc \
	daemon/font/glyph.h \
	daemon/font/host.c daemon/font/host.h \
	daemon/font/hzk.c \
	daemon/font/layout.c daemon/font/layout.h \
	daemon/font/numeral.c daemon/font/numeral.h \
	daemon/font/outline.c daemon/font/outline.h \
	daemon/font/pcf.c \
	daemon/font/prepare.c daemon/font/prepare.h \
	daemon/font/reader.h \
	daemon/font/reshape.c daemon/font/reshape.h \
	daemon/font/rom.c daemon/font/rom.h \
	daemon/font/rom_layout.c daemon/font/rom_layout.h \
	daemon/font/signs.c daemon/font/signs.h \
	daemon/font/sized.c daemon/font/sized.h \
	daemon/font/system.c daemon/font/system.h \
	daemon/font/typesetter.c daemon/font/typesetter.h \
	daemon/font/unicode.c daemon/font/unicode.h \
	daemon/font/unifont.c daemon/font/unifont.h \
	daemon/font/wrap.c daemon/font/wrap.h
EXTRA_DIST += daemon/font/gb2312_table.py daemon/font/unifont_table.py \
	daemon/font/unifont_table.inc daemon/font/unifont.LICENSE

# The font in the program. UNIFONT_HEX is empty where the table came in a tarball, or cannot be made.
daemon/font/unifont.$(OBJEXT): $(UNIFONT_TABLE)
daemon/font/unifont_table.inc: $(UNIFONT_HEX) $(if $(UNIFONT_HEX),daemon/font/unifont_table.py)
	@test -n '$(UNIFONT_HEX)' || { echo 'configure found no unifont.hex or no Python to make $@'; false; }
	$(AM_V_GEN)$(MKDIR_P) $(@D) && \
		$(PYTHON) $(srcdir)/daemon/font/unifont_table.py $(UNIFONT_HEX) >$@.new && mv $@.new $@
CLEANFILES += $(if $(UNIFONT_HEX),daemon/font/unifont_table.inc)

FONT_TESTS = tests/unit/font_layout.c tests/unit/font_rom.c
