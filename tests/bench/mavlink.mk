# What an autopilot's link costs, and how soon its position reaches a peer.
.PHONY: bench-mavlink
bench: bench-mavlink

bench-mavlink: $(BUILD)/evorond
	@$(WITH_HARNESS) tests/bench/mavlink.py
