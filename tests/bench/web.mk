# The live map, in Chromium, among real daemons.

.PHONY: bench-web
bench: bench-web

bench-web: all
	@$(WITH_HARNESS) tests/bench/web.py
