# The paper's experiments. `make paper PAPER_FIGURES=docs/images` redraws those in the docs.
.PHONY: paper
PAPER_FIGURES ?= $(BUILD)/paper

$(BUILD)/tests/bench/paper: $(call objects,tests/bench/paper.c tests/lib/fleets.c) \
		$(BUILD)/obj/lib.a
	@mkdir -p $(@D)
	$(LINK) -o $@ $^ -lm

paper: $(BUILD)/tests/bench/paper
	@$< >$<.jsonl
	@$(PYTHON) -B tests/bench/paper.py $<.jsonl $(PAPER_FIGURES)
