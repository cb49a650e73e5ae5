# RADIO_PARTS picks from reach, loss, chain, water, jobs, duty and capacity.
RADIO_SEEDS ?= 5
.PHONY: bench-radio bench-radio-daemons
bench: bench-radio bench-radio-daemons

bench-radio: $(BUILD)/tests/bench/radio
	@$< $(RADIO_SEEDS) $(RADIO_PARTS)

bench-radio-daemons: all
	@$(WITH_HARNESS) tests/bench/on_air.py
