# Time and memory of each query as the fleet grows, and of an area as its shore grows.
.PHONY: bench-scale
bench: bench-scale
bench-scale: $(BUILD)/tests/bench/scale
	$< $(EVORON_TEST_DATA)/millinocket_lake.geojson
