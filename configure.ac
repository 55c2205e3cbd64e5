AC_PREREQ([2.69])
AC_INIT([jlxd], [0.3.0])
AC_CONFIG_SRCDIR([protocol/verbs.c])
AC_CONFIG_AUX_DIR([.aux])
AC_CONFIG_MACRO_DIRS([.aux])
AC_CONFIG_HEADERS([config.h])
AM_INIT_AUTOMAKE([foreign subdir-objects tar-ustar -Wall -Wno-portability])
AM_SILENT_RULES([yes])

AC_PROG_CC
AC_USE_SYSTEM_EXTENSIONS
AC_SYS_LARGEFILE
: ${AR_FLAGS=cr}
AM_PROG_AR
LT_INIT
PKG_PROG_PKG_CONFIG
PKG_INSTALLDIR

AC_ARG_ENABLE([werror],
  [AS_HELP_STRING([--enable-werror], [treat warnings in the product's source as errors])])
AS_IF([test "$enable_werror" = yes], [AC_SUBST([WERROR], [-Werror])])

PKG_CHECK_MODULES([EVENT], [libevent_core >= 2.1])
PKG_CHECK_MODULES([EVENT_EXTRA], [libevent_extra >= 2.1])
PKG_CHECK_MODULES([GPIOD], [libgpiod >= 1.6])
PKG_CHECK_EXISTS([libgpiod >= 2], [gpiod2=yes], [gpiod2=no])
AM_CONDITIONAL([HAVE_GPIOD2], [test $gpiod2 = yes])
AS_IF([test $gpiod2 = yes], [AC_DEFINE([HAVE_GPIOD2], [1], [libgpiod has the 2.x interface.])])

# JLX_SEARCH_LIBS(what, header, statement, variable, libraries, if it fails) adds one of the
# libraries to the variable, if the statement needs that to link. Unlike AC_SEARCH_LIBS it reads the
# header, which may give a function another name: GNU libiconv has only libiconv_open.
AC_DEFUN([JLX_SEARCH_LIBS], [
  AC_MSG_CHECKING([what $1 needs])
  saved_libs=$LIBS found=no
  for library in '' $5; do
    LIBS="$$4 $library $saved_libs"
    AC_LINK_IFELSE([AC_LANG_PROGRAM([[#include <$2>]], [[$3]])], [found=${library:-nothing more}; break])
  done
  LIBS=$saved_libs
  AC_MSG_RESULT([$found])
  AS_IF([test "$found" = no], [$6], [$4="$$4 $library"])
])
JLX_SEARCH_LIBS([iconv], [iconv.h], [return iconv_close(iconv_open("", ""));], [LIBS], [-liconv],
  [AC_MSG_ERROR([iconv is required. If the C library has none, as uClibc may not, add GNU libiconv])])

AC_CHECK_HEADER([sys/queue.h], [],
  [AC_MSG_ERROR([sys/queue.h is required. musl has none; Alpine has it in bsd-compat-headers, and Buildroot in musl-compat-headers])])

# iniparser 4.1 has no pkg-config file, and the header's folder differs between releases.
PKG_CHECK_MODULES([INIPARSER], [iniparser], [],
  [AC_CHECK_LIB([iniparser], [iniparser_load], [INIPARSER_LIBS=-liniparser],
     [AC_MSG_ERROR([iniparser is required (Debian: libiniparser-dev)])])])
AC_CHECK_HEADERS([iniparser/iniparser.h])
saved_libs=$LIBS LIBS="$INIPARSER_LIBS $LIBS"
AC_CHECK_FUNCS([iniparser_load_file])
LIBS=$saved_libs

# JLX_OPTIONAL(switch, PREFIX, pkg-config modules, what it gives, further checks)
AC_DEFUN([JLX_OPTIONAL], [
  AC_ARG_WITH([$1], [AS_HELP_STRING([--without-$1], [build without $4])])
  have_$1=no
  AS_IF([test "$with_$1" != no],
    [PKG_CHECK_MODULES([$2], [$3], [have_$1=yes; $5 :],
       [AS_IF([test "$with_$1" = yes], [AC_MSG_ERROR([--with-$1 needs $3])])])])
  AS_IF([test $have_$1 = yes], [AC_DEFINE([HAVE_$2], [1], [Built with $4.])])
  AM_CONDITIONAL([HAVE_$2], [test $have_$1 = yes])
  summary="$summary
  $4: $have_$1"
])
JLX_OPTIONAL([freetype], [FREETYPE], [freetype2], [host fonts])
JLX_OPTIONAL([png], [PNG], [libpng], [PNG images])
JLX_OPTIONAL([qrencode], [QRENCODE], [libqrencode], [QR codes])
JLX_OPTIONAL([systemd], [SYSTEMD], [libsystemd], [systemd notification and socket activation])
JLX_OPTIONAL([openssl], [OPENSSL], [openssl >= 1.1.1], [TLS])
# From 2.1, its header includes cJSON's, and some of its functions may be in a second library.
# Its pkg-config file tells of neither.
JLX_OPTIONAL([mosquitto], [MOSQUITTO], [libmosquitto], [the MQTT gateway], [
  saved_cppflags=$CPPFLAGS CPPFLAGS="$MOSQUITTO_CFLAGS $CPPFLAGS"
  JLX_SEARCH_LIBS([libmosquitto], [mosquitto.h], [mosquitto_property_free_all(0);],
    [MOSQUITTO_LIBS], [-lmosquitto_common],
    [have_mosquitto=no
     problem="a program with <mosquitto.h> does not build; libmosquitto 2.1 needs cJSON's header"
     AS_IF([test "$with_mosquitto" = yes], [AC_MSG_ERROR([$problem])], [AC_MSG_WARN([$problem])])])
  CPPFLAGS=$saved_cppflags
])
JLX_OPTIONAL([utf8proc], [UTF8PROC], [libutf8proc], [Unicode composition and properties])
JLX_OPTIONAL([fribidi], [FRIBIDI], [fribidi], [right-to-left text])
JLX_OPTIONAL([jpeg], [JPEG], [libjpeg], [JPEG files in jlxctl])
JLX_OPTIONAL([evdev], [EVDEV], [libevdev], [input devices])
JLX_OPTIONAL([cjson], [CJSON], [libcjson], [JSON in the gateways])

# giflib has no pkg-config file.
AC_ARG_WITH([gif], [AS_HELP_STRING([--without-gif], [build without GIF files in jlxctl])])
have_gif=no
AS_IF([test "$with_gif" != no], [AC_CHECK_LIB([gif], [DGifOpen], [have_gif=yes])])
AS_IF([test $have_gif = yes],
    [AC_DEFINE([HAVE_GIF], [1], [Built with giflib.]) AC_SUBST([GIF_LIBS], [-lgif])],
    [test "$with_gif" = yes], [AC_MSG_ERROR([--with-gif needs giflib])])
summary="$summary
  GIF files in jlxctl: $have_gif"

AS_IF([test $have_openssl = yes], [PKG_CHECK_MODULES([EVENT_OPENSSL], [libevent_openssl])])

# JLX_FOLDER(name, default)
AC_DEFUN([JLX_FOLDER], [
  AC_ARG_WITH([$1], [AS_HELP_STRING([--with-$1=DIR], [default: $2; "no" to install none])],
    [$1=$withval], [$1='$2'])
  AS_IF([test "$$1" = no], [$1=])
  AC_SUBST([$1])
])
JLX_FOLDER([systemdunitdir], [${prefix}/lib/systemd/system])
JLX_FOLDER([sysusersdir], [${prefix}/lib/sysusers.d])
JLX_FOLDER([udevrulesdir], [${prefix}/lib/udev/rules.d])

AC_ARG_VAR([LOWDOWN], [the Markdown translator that makes the man pages; "no" for none])
AC_CHECK_PROG([LOWDOWN], [lowdown], [lowdown], [no])
AM_CONDITIONAL([HAVE_LOWDOWN], [test "$LOWDOWN" != no])
AS_IF([test "$LOWDOWN" != no], [have_lowdown=yes], [have_lowdown=no])
summary="$summary
  man pages: $have_lowdown"

# For the tests alone.
PKG_CHECK_MODULES([CUNIT], [cunit], [], [AC_MSG_WARN([make check needs CUnit])])
# The system's own Python comes first, as it is the one that sees the system's packages.
AC_ARG_VAR([PYTHON], [a Python 3 with pytest and Pillow, for make check and make bench])
AC_CACHE_CHECK([for a Python with pytest], [ac_cv_path_PYTHON],
  [AC_PATH_PROGS_FEATURE_CHECK([PYTHON], [python3],
     [$ac_path_PYTHON -c 'import pytest, PIL' 2>/dev/null &&
        ac_cv_path_PYTHON=$ac_path_PYTHON ac_path_PYTHON_found=:],
     [AS_IF([test -x /usr/bin/python3],
        [ac_cv_path_PYTHON=/usr/bin/python3], [ac_cv_path_PYTHON=python3])],
     [/usr/bin$PATH_SEPARATOR$PATH])])
PYTHON=$ac_cv_path_PYTHON

# The font in the program. A tarball has its table; otherwise Python makes that from unifont.hex.
AC_ARG_WITH([builtin-font], [AS_HELP_STRING([--with-builtin-font@<:@=FILE@:>@],
  [compile in GB2312 and ASCII from this unifont.hex; --without-builtin-font saves 250 KiB])])
have_font=no UNIFONT_HEX=
AS_CASE([$with_builtin_font],
  [''|yes|no], [AS_IF([test -f "$srcdir/daemon/font/unifont_table.inc"], [have_font=yes],
                  [UNIFONT_HEX=/usr/share/unifont/unifont.hex])],
  [UNIFONT_HEX=$with_builtin_font])
AS_IF([test -f "$UNIFONT_HEX" && $PYTHON -c '' 2>/dev/null], [have_font=yes], [UNIFONT_HEX=])
AS_IF([test "$with_builtin_font" = no], [have_font=no], [test $have_font = no],
  [problem="jlxd gets no font of its own, so without a font ROM or font files its text is boxes.
Build from a release's tarball, or install Python 3 and GNU Unifont's unifont.hex (Debian: unifont)
and, if that is not in /usr/share/unifont, name it with --with-builtin-font=FILE"
   AS_IF([test -n "$with_builtin_font"], [AC_MSG_ERROR([$problem])], [AC_MSG_WARN([$problem])])])
AS_IF([test $have_font = yes],
  [AC_DEFINE([HAVE_BUILTIN_FONT], [1], [Built with a font in the program.])
   AC_SUBST([UNIFONT_TABLE], [daemon/font/unifont_table.inc])])
AC_SUBST([UNIFONT_HEX])
summary="$summary
  a font in the program: $have_font"

AC_CONFIG_FILES([Makefile])
AC_OUTPUT
AC_MSG_NOTICE([optional parts:$summary])
