.PHONY: bench-march-accuracy
bench: bench-march-accuracy

bench-march-accuracy: $(BUILD)/tests/bench/march_accuracy
	@$< $(EVORON_TEST_DATA)
