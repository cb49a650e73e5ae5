# A vehicle's trips, while the live map and stations keep its daemon busy.

.PHONY: bench-under-load
bench: bench-under-load

bench-under-load: all
	@$(WITH_HARNESS) tests/bench/under_load.py
