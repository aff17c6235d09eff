# make          builds @NAME@.so
# make run      runs @NAME@.cfg
# make check    tests it under seeded schedules, against a sequential run
# make install  puts it where every config finds it by name

# After PKG_CONFIG_PATH, look at the Weft that wrote this file.
PKG_CONFIG = PKG_CONFIG_PATH="$$PKG_CONFIG_PATH":@PKG_CONFIG_FOLDER@ pkg-config
WEFT = $(shell $(PKG_CONFIG) --variable=weft weft)
WEFT_CFLAGS = $(shell $(PKG_CONFIG) --cflags weft)
WEFT_LIBS = $(shell $(PKG_CONFIG) --libs weft)
PLUGINDIR = $(shell $(PKG_CONFIG) --variable=plugindir weft)
CFLAGS ?= -O2 -g -Wall -Wextra

@NAME@.so: @NAME@.c
	$(CC) -std=gnu11 -shared -fPIC -fvisibility=hidden $(WEFT_CFLAGS) $(CPPFLAGS) $(CFLAGS) \
		-o $@ $^ $(LDFLAGS) -Wl,--as-needed $(WEFT_LIBS) $(LDLIBS)

run: @NAME@.so
	$(WEFT) run @NAME@.cfg

check: @NAME@.so
	$(WEFT) check @NAME@.cfg $(CHECKFLAGS)

install: @NAME@.so
	install -D @NAME@.so "$(DESTDIR)$(PLUGINDIR)/@NAME@.so"

clean:
	rm -f @NAME@.so

.PHONY: run check install clean
