.PHONY: bench-sim
bench: bench-sim
bench-sim: $(BUILD)/tests/bench/sim
	@$< $(SIM_SEED)
