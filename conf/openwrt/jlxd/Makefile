include $(TOPDIR)/rules.mk

# The source is the unpacked release that this file came in.
JLXD_SOURCE:=$(realpath $(CURDIR)/../../..)

PKG_NAME:=jlxd
PKG_VERSION:=$(shell sed -n 's/^AC_INIT.*\[\([0-9.]*\)\].*/\1/p' $(JLXD_SOURCE)/configure.ac)
PKG_RELEASE:=1

PKG_MAINTAINER:=The jlxd authors
PKG_LICENSE:=MIT OFL-1.1
PKG_LICENSE_FILES:=LICENSE daemon/font/unifont.LICENSE

PKG_BUILD_PARALLEL:=1
PKG_INSTALL:=1

include $(INCLUDE_DIR)/package.mk
include $(INCLUDE_DIR)/nls.mk

define Package/jlxd
  SECTION:=utils
  CATEGORY:=Utilities
  TITLE:=Display daemon for small LCD and OLED modules
  DEPENDS:=@GPIO_SUPPORT +iniparser +libevdev +libevent2-core +libgpiod +libpthread \
    +libqrencode $(ICONV_DEPENDS)
  USERID:=jlxd:jlxd
endef

define Package/jlxd/description
  Programs draw Chinese and Latin text, shapes, QR codes and menus on the
  display by sending lines of text to a socket. This package has the daemon
  and its command-line client, jlxctl.
endef

define Package/jlxd/conffiles
/etc/jlxd/
endef

CONFIGURE_ARGS += \
	LOWDOWN=no \
	--with-builtin-font \
	--with-evdev \
	--with-qrencode \
	--without-cjson \
	--without-freetype \
	--without-fribidi \
	--without-gif \
	--without-jpeg \
	--without-mosquitto \
	--without-openssl \
	--without-png \
	--without-systemd \
	--without-utf8proc

define Build/Prepare
	$(CP) $(JLXD_SOURCE)/. $(PKG_BUILD_DIR)/
endef

define Package/jlxd/install
	$(INSTALL_DIR) $(1)/usr/bin $(1)/etc/jlxd $(1)/etc/init.d
	$(INSTALL_BIN) $(PKG_INSTALL_DIR)/usr/bin/jlxd $(PKG_INSTALL_DIR)/usr/bin/jlxctl $(1)/usr/bin/
	$(INSTALL_DATA) $(PKG_INSTALL_DIR)/etc/jlxd/jlxd.conf $(1)/etc/jlxd/
	$(INSTALL_BIN) $(PKG_BUILD_DIR)/conf/init/jlxd.procd $(1)/etc/init.d/jlxd
endef

$(eval $(call BuildPackage,jlxd))
