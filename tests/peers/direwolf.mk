# The radio, through real KISS modems.
.PHONY: check-direwolf
check-peers: check-direwolf

check-direwolf: all
	PYTHONPATH=tests/system $(PYTEST) tests/peers/direwolf
