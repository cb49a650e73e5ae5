# Two simulated days of requests in a real forecast, by the plan and by each one's owner.
.PHONY: bench-mission
bench: bench-mission

$(BUILD)/tests/bench/mission: $(BUILD)/obj/tests/bench/hull.o $(BUILD)/obj/tests/bench/skipper.o
bench-mission: all $(BUILD)/tests/bench/mission
	@EVORON_HELPERS=$(BUILD) $(WITH_HARNESS) tests/bench/mission.py $(MISSION_SEEDS)
