.PHONY: bench-march bench-march-accuracy
bench: bench-march bench-march-accuracy

bench-march: $(BUILD)/tests/bench/march
	@$(PYTHON) tests/bench/march.py $< $(EVORON_TEST_DATA)

bench-march-accuracy: $(BUILD)/tests/bench/march_accuracy
	@$< $(EVORON_TEST_DATA)
