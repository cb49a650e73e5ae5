# The marching engine in whole programs. bench-gain shows what users gain by it, and is run by hand.
.PHONY: bench-sea bench-gain
bench: bench-sea

bench-sea: all $(BUILD)/tests/bench/one_march
	@EVORON_HELPERS=$(BUILD) $(WITH_HARNESS) tests/bench/sea.py $(SEA_PARTS)

bench-gain: all
	@$(WITH_HARNESS) tests/bench/gain.py
