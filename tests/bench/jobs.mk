# Jobs among real daemons; JOBS_PARTS picks from plain and mixed. The simulated crowd takes too long
# to be part of `make bench`.
.PHONY: bench-jobs bench-jobs-crowd
bench: bench-jobs

bench-jobs: all
	@$(WITH_HARNESS) tests/bench/jobs.py $(JOBS_PARTS)

bench-jobs-crowd: $(BUILD)/tests/bench/jobs_crowd
	@$< $(SIM_SEED)
