perm_tests = tests/unit/perm/expression tests/unit/perm/ledger tests/unit/perm/territory
check_PROGRAMS += $(perm_tests)
TESTS += $(perm_tests)

tests_unit_perm_expression_SOURCES = tests/unit/perm/expression.c $(outside_sources)
tests_unit_perm_expression_LDADD = libruntime.la $(CMOCKA_LIBS)
tests_unit_perm_ledger_SOURCES = tests/unit/perm/ledger.c $(outside_sources)
tests_unit_perm_ledger_LDADD = libruntime.la $(CMOCKA_LIBS)
tests_unit_perm_territory_SOURCES = tests/unit/perm/territory.c $(outside_sources)
tests_unit_perm_territory_LDADD = libruntime.la $(CMOCKA_LIBS)
