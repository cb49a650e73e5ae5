# The planner: beside OR-Tools, against trying every plan, and from files on the lake.
# ORTOOLS_PYTHON is a Python that has OR-Tools. Without one, micromamba fetches it from conda-forge.
.PHONY: bench-plan
bench: bench-plan

bench-plan: all $(BUILD)/tests/bench/plan $(BUILD)/tests/bench/replan
	@EVORON_HELPERS=$(BUILD) $(WITH_HARNESS) tests/bench/plan.py $(PLAN_PARTS)
