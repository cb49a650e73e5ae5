# The true energy of serving targets as assigned by distance, by one flow and by the march,
# and what it saves to describe a mixed fleet and to choose the departure.
.PHONY: bench-gain
bench: bench-gain
bench-gain: all
	@PYTHONDONTWRITEBYTECODE=1 PYTHONPATH=tests/system $(PYTHON) tests/bench/gain.py
	@PYTHONDONTWRITEBYTECODE=1 PYTHONPATH=tests/system $(PYTHON) tests/bench/gain_described.py
