plugin_LTLIBRARIES += plugins/block.la
plugins_block_la_SOURCES = plugins/partition/block/block.c
plugins_block_la_LDFLAGS = $(PLUGIN_LINK)
