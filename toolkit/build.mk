# A convenience library, because its archive is position-independent. Third
# parties link that archive into their plugins.
noinst_LTLIBRARIES += libweft-toolkit.la
libweft_toolkit_la_SOURCES =
toolkitinclude_HEADERS =

libweft_toolkit_la_SOURCES += \
	toolkit/calendar/bucket.h toolkit/calendar/calendar.c toolkit/calendar/state.h \
	toolkit/calendar/rungs.c toolkit/calendar/rungs.h \
	toolkit/calendar/sort.c toolkit/calendar/sort.h \
	toolkit/calendar/width.c toolkit/calendar/width.h
toolkitinclude_HEADERS += include/weft/toolkit/calendar.h

libweft_toolkit_la_SOURCES += toolkit/fifo.c
toolkitinclude_HEADERS += include/weft/toolkit/fifo.h

libweft_toolkit_la_SOURCES += toolkit/binomial.c toolkit/random.c toolkit/ziggurat.h

libweft_toolkit_la_SOURCES += toolkit/discrete.c
toolkitinclude_HEADERS += include/weft/toolkit/discrete.h

toolkitinclude_HEADERS += include/weft/toolkit/blocks.h include/weft/toolkit/tree.h
toolkitinclude_HEADERS += include/weft/toolkit/heap.h

libweft_toolkit_la_SOURCES += toolkit/text.c
toolkitinclude_HEADERS += include/weft/toolkit/text.h

libweft_toolkit_la_SOURCES += \
	toolkit/csv/grid.c toolkit/csv/grid.h toolkit/csv/index.c toolkit/csv/index.h \
	toolkit/csv/number.c toolkit/csv/table.c toolkit/csv/table.h
toolkitinclude_HEADERS += include/weft/toolkit/csv.h

libweft_toolkit_la_SOURCES += toolkit/conservative.c toolkit/cut.c toolkit/lookahead.c toolkit/nulls.c
toolkitinclude_HEADERS += include/weft/toolkit/conservative.h include/weft/toolkit/cut.h
toolkitinclude_HEADERS += include/weft/toolkit/lookahead.h include/weft/toolkit/nulls.h
libweft_toolkit_la_SOURCES += toolkit/rounds.c
toolkitinclude_HEADERS += include/weft/toolkit/rounds.h

libweft_toolkit_la_SOURCES += toolkit/balance.c
toolkitinclude_HEADERS += include/weft/toolkit/balance.h
