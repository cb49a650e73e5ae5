# The true energy of serving targets as assigned by distance, by one flow and by the march.
.PHONY: bench-gain
bench: bench-gain
bench-gain: all
	@PYTHONDONTWRITEBYTECODE=1 PYTHONPATH=tests/system $(PYTHON) tests/bench/gain.py
