# Time and memory for files of the usual size and ten times that, and for files past each limit.
.PHONY: bench-files
bench: bench-files
bench-files: all
	@PYTHONDONTWRITEBYTECODE=1 PYTHONPATH=tests/system $(PYTHON) tests/bench/files.py
