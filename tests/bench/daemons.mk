# Benchmarks and the soak test, with real daemons. All but the first two need network namespaces.

WITH_HARNESS = PYTHONDONTWRITEBYTECODE=1 PYTHONPATH=tests/system $(PYTHON)
SOAK_VEHICLES ?= 100
SOAK_SECONDS ?= 600

.PHONY: bench-swarm bench-socket bench-serf bench-crash bench-links soak
bench: bench-swarm bench-socket bench-serf bench-crash bench-links

bench-swarm: $(BUILD)/evorond
	@$(WITH_HARNESS) tests/bench/agreement.py

bench-socket: all $(BUILD)/tests/bench/round_trip
	@$(WITH_HARNESS) tests/bench/latency.py

bench-serf: all
	@$(WITH_HARNESS) tests/bench/against_serf.py

bench-crash: all
	@$(WITH_HARNESS) tests/bench/crash.py

bench-links: all
	@$(WITH_HARNESS) tests/bench/thin_links.py

soak: all
	@$(WITH_HARNESS) tests/bench/soak.py $(SOAK_VEHICLES) $(SOAK_SECONDS)
