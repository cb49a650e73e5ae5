# Jobs among real daemons, and in a simulated crowd. JOBS_PARTS picks from plain and mixed.
.PHONY: bench-jobs bench-jobs-crowd
bench: bench-jobs bench-jobs-crowd

bench-jobs: all
	@$(WITH_HARNESS) tests/bench/jobs.py $(JOBS_PARTS)

bench-jobs-crowd: $(BUILD)/tests/bench/jobs_crowd
	@$< $(SIM_SEED)
