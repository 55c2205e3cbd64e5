include $(BR2_EXTERNAL_JLXD_PATH)/package/jlxd/jlxd.mk
