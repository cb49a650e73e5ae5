# RADIO_PARTS picks from reach, loss, chain, water, jobs, duty and capacity.
RADIO_SEEDS ?= 5
.PHONY: bench-radio
bench: bench-radio
bench-radio: $(BUILD)/tests/bench/radio
	@$< $(RADIO_SEEDS) $(RADIO_PARTS)
