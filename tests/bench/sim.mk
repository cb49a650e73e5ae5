# SIM_PARTS picks from loss, relays, sweep, crowd, crashes, large-crowd and lossy-crowd. The last
# two take most of an hour and 5 GiB, so they are not part of `make bench`.
SIM_SEED ?= 1
.PHONY: bench-sim bench-sim-long
bench: bench-sim
bench-sim: $(BUILD)/tests/bench/sim
	@$< $(SIM_SEED) $(SIM_PARTS)
bench-sim-long: $(BUILD)/tests/bench/sim
	@$< $(SIM_SEED) large-crowd lossy-crowd
