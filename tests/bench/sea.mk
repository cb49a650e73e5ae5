# The marching engine in whole programs.
.PHONY: bench-sea
bench: bench-sea

bench-sea: all $(BUILD)/tests/bench/one_march
	@EVORON_HELPERS=$(BUILD) $(WITH_HARNESS) tests/bench/sea.py $(SEA_PARTS)
