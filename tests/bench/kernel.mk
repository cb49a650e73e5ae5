.PHONY: bench-kernel
bench: bench-kernel

$(BUILD)/tests/bench/kernel: $(call objects,tests/bench/kernel.c tests/bench/kernel_work.c \
		tests/lib/fleets.c) $(BUILD)/obj/tests/peers/apollonius.o $(BUILD)/obj/lib.a
	@mkdir -p $(@D)
	$(LINK) -o $@ $^ $(CGAL_LIBS)

$(BUILD)/tests/bench/kernel_memory: $(call objects,tests/bench/kernel_memory.c tests/lib/fleets.c) \
		$(BUILD)/obj/lib.a
	@mkdir -p $(@D)
	$(LINK) -o $@ $^ -lm

bench-kernel: $(BUILD)/tests/bench/kernel $(BUILD)/tests/bench/kernel_memory
	@$(BUILD)/tests/bench/kernel
	@GLIBC_TUNABLES=glibc.malloc.tcache_count=0 $(BUILD)/tests/bench/kernel_memory
