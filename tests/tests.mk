# Tests, fuzzers, benchmarks and linters. Included by the top Makefile.

# Real tracks and logs, which the repository does not carry. A test that lacks one says so.
EVORON_TEST_DATA ?= $(abspath ../shared/data)
export EVORON_TEST_DATA
export EVORON_BUILD = $(abspath $(BUILD))
# Programs in build/tests do not have the helpers beside them.
run-%: export EVORON_HELPERS = $(EVORON_BUILD)

TEST_SOURCES := $(filter-out tests/bench/% tests/fuzz/% tests/peers/% tests/system/%, \
	$(call find,tests,*.c))
HAS_FORECASTS = $(and $(call has,udunits),$(call has,netcdf),$(call has,proj))
UNIT_TESTS = $(patsubst %.c,$(BUILD)/%,$(filter-out $(if $(HAS_FORECASTS),,tests/daemon/forecast/%), \
	$(filter %_test.c,$(TEST_SOURCES))))
FORECAST_FUZZERS = forecast forecast_attribute forecast_grib forecast_s111
FUZZERS = $(filter-out $(if $(HAS_FORECASTS),,$(FORECAST_FUZZERS)) \
	$(if $(call has,eccodes),,forecast_grib) $(if $(call has,hdf5),,forecast_s111), \
	$(patsubst tests/fuzz/%_fuzz.c,%,$(wildcard tests/fuzz/*_fuzz.c)))
TEST_ARCHIVES = $(BUILD)/obj/tests.a $(BUILD)/obj/evorond.a $(BUILD)/obj/evoronctl.a $(ARCHIVES)

.PHONY: check check-unit check-fuzz check-system check-peers check-packaging check-boot \
	check-cross check-fresh check-slow check-compat check-web check-threads bench fuzz lint format FORCE
check: check-unit check-fuzz check-system

# --- Check suites. `make run-tests/lib/graph_test` runs one. ---

$(BUILD)/obj/tests.a: $(call objects,$(filter-out %_test.c %/main.c,$(TEST_SOURCES)))

$(UNIT_TESTS): $(BUILD)/%: $(BUILD)/obj/%.o $(BUILD)/obj/tests/support/main.o \
		$(BUILD)/obj/tests/support/allocation.o $(TEST_ARCHIVES)
	@mkdir -p $(@D)
	$(LINK) -Wl,--wrap=malloc,--wrap=calloc,--wrap=realloc,--wrap=strdup -o $@ $^ \
		$(PACKAGE_LIBS) $(shell $(PKG_CONFIG) --libs check) $(LDLIBS)

$(BUILD)/tests/daemon/evorond/bridge_test: private LINK += -Wl,--wrap=gossip_set_dependants

check-unit: $(UNIT_TESTS:$(BUILD)/%=run-%)
$(UNIT_TESTS:$(BUILD)/%=run-%): run-%: $(BUILD)/% FORCE
	@$<

# --- System tests. PYTEST_FLAGS='-k gpsd' picks some. ---

PYTEST = PYTHONDONTWRITEBYTECODE=1 $(PYTHON) -m pytest -q -rs -p no:cacheprovider $(PYTEST_FLAGS)

$(BUILD)/own_targets: $(BUILD)/obj/docs/examples/own_targets.o $(SHARED_LIBRARIES)
	$(LINK) -o $@ $< -L$(BUILD) -Wl,-rpath,'$$ORIGIN' -levoron-client $(LDLIBS)

SYSTEM_TESTS = $(addprefix --ignore tests/system/,compat packaging web) tests/system

# They mostly wait, so more run at once than there are cores.
check-system: all $(BUILD)/own_targets
	$(PYTEST) -n 6 -m 'not slow' $(SYSTEM_TESTS)

# Those marked `slow` would take the README's test command over its five minutes.
check-peers: check-slow
check-slow: all
	$(PYTEST) -n 4 -m slow $(SYSTEM_TESTS)

# These build each release from the history, and run it beside this code.
check-peers: check-compat
check-compat: all
	$(PYTEST) -n 4 tests/system/compat

# The live map, in Chromium.
check-peers: check-web
check-web: all
	$(PYTEST) tests/system/web

# The tests in which threads meet, under ThreadSanitizer. A race ends its program, and so the test.
THREADED_TESTS = $(patsubst %,tests/system/test_%.py,workers state serve serve_layers)
check-threads: export TSAN_OPTIONS = halt_on_error=1
ifeq ($(SANITIZE),thread)
check-threads: all run-tests/daemon/evorond/workers_test
	$(PYTEST) -n 4 $(THREADED_TESTS)
else
check-threads:
	$(MAKE) SANITIZE=thread CFLAGS='-O1 -g1' check-threads
endif

# --- Installing. These test the last commit, and the last three need root. ---

check-packaging: all
	$(PYTEST) tests/system/packaging

check-boot: deb
	tests/roots/boot.sh $(BUILD)/deb/evoron_*.deb $(BUILD)/roots/boot

check-cross: all
	tests/roots/cross.sh arm64 $(BUILD)/roots/arm64
	tests/roots/cross.sh armhf $(BUILD)/roots/armhf

check-fresh:
	tests/roots/fresh.sh $(BUILD)/roots/fresh

# --- Fuzzers ---

FUZZ_SECONDS ?= 300
FUZZ_BUILD = build/fuzz

$(BUILD)/tests/fuzz/%_replay: $(BUILD)/obj/tests/fuzz/%_fuzz.o $(BUILD)/obj/tests/fuzz/replay.o \
		$(TEST_ARCHIVES)
	@mkdir -p $(@D)
	$(LINK) -o $@ $^ $(PACKAGE_LIBS) $(LDLIBS)

$(BUILD)/tests/fuzz/%_fuzzer: $(BUILD)/obj/tests/fuzz/%_fuzz.o $(TEST_ARCHIVES)
	@mkdir -p $(@D)
	$(LINK) -fsanitize=fuzzer -o $@ $^ $(PACKAGE_LIBS) $(LDLIBS)

WITH_FORECASTS = $(foreach kind,replay fuzzer,$(FORECAST_FUZZERS:%=$(BUILD)/tests/fuzz/%_$(kind))) \
	$(filter $(BUILD)/tests/daemon/forecast/%,$(UNIT_TESTS))
$(WITH_FORECASTS): $(BUILD)/obj/forecast.a
$(WITH_FORECASTS): override LDLIBS += $(BUILD)/obj/forecast.a $(ARCHIVES) $(PACKAGE_LIBS) $(FORECAST_LIBS)

check-fuzz: $(FUZZERS:%=replay-%)
$(FUZZERS:%=replay-%): replay-%: $(BUILD)/tests/fuzz/%_replay FORCE
	@$< $(wildcard tests/fuzz/inputs/$*/*)

fuzz: $(FUZZERS:%=fuzz-%)
$(FUZZERS:%=fuzz-%): fuzz-%: FORCE
	$(MAKE) BUILD=$(FUZZ_BUILD) SANITIZE=1 CC=clang CFLAGS='-O1 -g -fsanitize=fuzzer-no-link' \
		$(FUZZ_BUILD)/tests/fuzz/$*_fuzzer
	@mkdir -p $(FUZZ_BUILD)/corpus/$*
	$(FUZZ_BUILD)/tests/fuzz/$*_fuzzer -max_total_time=$(FUZZ_SECONDS) -timeout=10 \
		-print_final_stats=1 -artifact_prefix=$(FUZZ_BUILD)/$*- \
		$(addprefix -dict=,$(wildcard tests/fuzz/$*.dict)) \
		$(FUZZ_BUILD)/corpus/$* tests/fuzz/inputs/$*

# --- Benchmarks, and comparisons with other programs. Each adds itself from its own file. ---

$(BUILD)/tests/bench/%: $(BUILD)/obj/tests/bench/%.o $(TEST_ARCHIVES)
	@mkdir -p $(@D)
	$(LINK) -o $@ $(filter %.o,$^) $(filter %.a,$^) $(PACKAGE_LIBS) $(LDLIBS)

include $(wildcard tests/bench/*.mk tests/peers/*.mk)

# --- Linters ---

lint:
	@PYTHON=$(PYTHON) scripts/lint.sh $(FILES) -- -std=c11 $(ALL_CPPFLAGS) $(WARNINGS)

format:
	clang-format -i $(if $(FILES),$(filter %.c %.h %.cpp,$(FILES)),$(call find,daemon docs lib proto tests,*.[ch]) \
		$(call find,tests,*.cpp))
