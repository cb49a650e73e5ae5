# MAVLink, against npm's node-mavlink.
.PHONY: check-mavlink
check-peers: check-mavlink

NODE_MAVLINK = $(BUILD)/tests/peers/node-mavlink

$(NODE_MAVLINK)/installed: tests/peers/mavlink/package.json
	@mkdir -p $(@D)
	cp $< $(@D)
	npm install --prefix $(@D) --ignore-scripts --no-audit --no-fund --loglevel=error
	@touch $@

check-mavlink: all $(NODE_MAVLINK)/installed
	NODE_PATH=$(abspath $(NODE_MAVLINK))/node_modules PYTHONPATH=tests/system \
		$(PYTEST) -n 3 tests/peers/mavlink
