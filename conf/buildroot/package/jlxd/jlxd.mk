################################################################################
#
# jlxd
#
################################################################################

# The source is the unpacked release that this file came in.
JLXD_SITE = $(BR2_EXTERNAL_JLXD_PATH)/../..
JLXD_SITE_METHOD = local
JLXD_LICENSE = MIT, OFL-1.1 (font)
JLXD_LICENSE_FILES = LICENSE daemon/font/unifont.LICENSE
JLXD_INSTALL_STAGING = YES
JLXD_DEPENDENCIES = \
	host-pkgconf \
	iniparser \
	libevent \
	$(if $(BR2_PACKAGE_LIBGPIOD2),libgpiod2,libgpiod) \
	$(if $(BR2_PACKAGE_LIBICONV),libiconv)

# Buildroot would enable every unit, so only the daemon's is installed, below.
JLXD_CONF_OPTS = \
	LOWDOWN=no \
	--with-builtin-font \
	--without-systemdunitdir \
	--without-sysusersdir \
	$(if $(BR2_PACKAGE_HAS_UDEV),,--without-udevrulesdir)

# $(call JLXD_OPTIONAL,switch of configure,package,its symbol after BR2_PACKAGE_)
define JLXD_OPTIONAL
	JLXD_CONF_OPTS += --$(if $(BR2_PACKAGE_$(3)),with,without)-$(1)
	JLXD_DEPENDENCIES += $(if $(BR2_PACKAGE_$(3)),$(2))
endef

$(eval $(call JLXD_OPTIONAL,cjson,cjson,CJSON))
$(eval $(call JLXD_OPTIONAL,evdev,libevdev,LIBEVDEV))
$(eval $(call JLXD_OPTIONAL,freetype,freetype,FREETYPE))
$(eval $(call JLXD_OPTIONAL,fribidi,libfribidi,LIBFRIBIDI))
$(eval $(call JLXD_OPTIONAL,gif,giflib,GIFLIB))
$(eval $(call JLXD_OPTIONAL,jpeg,jpeg,JPEG))
$(eval $(call JLXD_OPTIONAL,mosquitto,mosquitto,MOSQUITTO))
$(eval $(call JLXD_OPTIONAL,openssl,openssl,OPENSSL))
$(eval $(call JLXD_OPTIONAL,png,libpng,LIBPNG))
$(eval $(call JLXD_OPTIONAL,qrencode,libqrencode,LIBQRENCODE))
$(eval $(call JLXD_OPTIONAL,systemd,systemd,SYSTEMD))
$(eval $(call JLXD_OPTIONAL,utf8proc,utf8proc,UTF8PROC))

define JLXD_USERS
	jlxd -1 jlxd -1 * - - spi,i2c,gpio,video,input LCD display daemon
endef

define JLXD_INSTALL_INIT_SYSV
	$(INSTALL) -D -m 0755 $(@D)/conf/init/S50jlxd \
		$(TARGET_DIR)/etc/init.d/S50jlxd
endef

define JLXD_INSTALL_INIT_SYSTEMD
	$(INSTALL) -D -m 0644 $(@D)/jlxd.service \
		$(TARGET_DIR)/usr/lib/systemd/system/jlxd.service
endef

$(eval $(autotools-package))
