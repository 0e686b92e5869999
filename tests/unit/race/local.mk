race_tests = tests/unit/race/memory_order tests/unit/race/model tests/unit/race/walk
check_PROGRAMS += $(race_tests)
TESTS += $(race_tests)

tests_unit_race_memory_order_SOURCES = tests/unit/race/memory_order.c $(outside_sources)
tests_unit_race_memory_order_LDADD = libruntime.la $(CMOCKA_LIBS)
tests_unit_race_model_SOURCES = tests/unit/race/model.c $(outside_sources)
tests_unit_race_model_LDADD = libruntime.la $(CMOCKA_LIBS)
tests_unit_race_walk_SOURCES = tests/unit/race/walk.c $(outside_sources)
tests_unit_race_walk_LDADD = libruntime.la $(CMOCKA_LIBS) $(LIBUNWIND_LIBS)
