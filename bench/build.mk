# make bench BENCH='medium tight --rounds 5'; see bench/run.py --help.
EXTRA_DIST += bench/heap_phold.c bench/measure.py bench/run.py bench/suites.py bench/tuned.py
EXTRA_LTLIBRARIES = bench/counting.la bench/shifting.la bench/wide.la
bench_counting_la_SOURCES = bench/counting.c
bench_counting_la_LDFLAGS = $(TEST_PLUGIN_LINK)
bench_counting_la_LIBADD = $(PLUGIN_LIBS)
bench_shifting_la_SOURCES = bench/shifting.c
bench_shifting_la_LDFLAGS = $(TEST_PLUGIN_LINK)
bench_shifting_la_LIBADD = $(PLUGIN_LIBS)
bench_wide_la_SOURCES = bench/wide.c
bench_wide_la_LDFLAGS = $(TEST_PLUGIN_LINK)
bench_wide_la_LIBADD = $(PLUGIN_LIBS)
CLEANFILES += bench/yardstick bench/counting.la bench/shifting.la bench/wide.la

# Always built as its own comment says, whatever Weft is built with.
bench/yardstick: bench/heap_phold.c
	$(AM_V_CC)$(MKDIR_P) bench && $(CC) -O2 $(srcdir)/bench/heap_phold.c -o $@ -lm

.PHONY: bench
bench: all bench/yardstick
	$(MAKE) $(AM_MAKEFLAGS) bench/counting.la bench/shifting.la bench/wide.la
	python3 -B $(srcdir)/bench/run.py --build . $(BENCH)
