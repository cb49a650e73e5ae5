# make install, uninstall and deb. Included by the top Makefile.

PREFIX ?= /usr/local
BINDIR ?= $(PREFIX)/bin
LIBDIR ?= $(PREFIX)/lib
# The programs look for their helpers here.
HELPERDIR = $(abspath $(BINDIR)/../libexec/evoron)
INCLUDEDIR ?= $(PREFIX)/include
DATADIR ?= $(PREFIX)/share
SYSCONFDIR ?= $(if $(filter /usr /usr/local,$(PREFIX)),/etc,$(PREFIX)/etc)
UNITDIR ?= $(PREFIX)/lib/systemd/system

HEADERS = $(wildcard lib/include/evoron/*.h proto/include/evoron/*.h)
LIBRARY_NAMES = $(notdir $(SHARED_LIBRARIES:.$(VERSION)=))
UNITS = $(BUILD)/evorond.service $(BUILD)/evoron-web.service
MANUALS = $(wildcard docs/man/*)
CONFIG = $(DESTDIR)$(SYSCONFDIR)/evoron/evorond.yaml

# Each is MODE:SOURCE:DESTINATION, so that install and uninstall cannot drift apart.
INSTALLED = \
	$(foreach file,$(PROGRAMS),755:$(file):$(BINDIR)/$(notdir $(file))) \
	$(foreach file,$(HELPERS),755:$(file):$(HELPERDIR)/$(notdir $(file))) \
	755:scripts/swarm.sh:$(BINDIR)/evoron-swarm \
	$(foreach file,$(wildcard scripts/swarm/*.sh),644:$(file):$(HELPERDIR)/swarm/$(notdir $(file))) \
	$(foreach file,$(SHARED_LIBRARIES),644:$(file):$(LIBDIR)/$(notdir $(file))) \
	$(foreach file,$(HEADERS),644:$(file):$(INCLUDEDIR)/evoron/$(notdir $(file))) \
	644:$(BUILD)/evoron.pc:$(LIBDIR)/pkgconfig/evoron.pc \
	$(foreach file,$(UNITS),644:$(file):$(UNITDIR)/$(notdir $(file))) \
	644:systemd/evoron.sysusers:$(PREFIX)/lib/sysusers.d/evoron.conf \
	$(foreach file,$(MANUALS),644:$(file):$(DATADIR)/man/man$(call section,$(file))/$(notdir $(file))) \
	644:conf/evoronctl.bash:$(DATADIR)/bash-completion/completions/evoronctl

section = $(subst .,,$(suffix $(1)))
field = $(word $(1),$(subst :, ,$(2)))
destination = "$(DESTDIR)$(call field,3,$(1))"
define newline


endef

.PHONY: install uninstall deb

# These two hold paths that are only known when installing.
$(BUILD)/evoron.pc: conf/evoron.pc.in FORCE
	@mkdir -p $(@D) && rm -f $@
	sed -e 's|@PREFIX@|$(PREFIX)|; s|@LIBDIR@|$(LIBDIR)|; s|@INCLUDEDIR@|$(INCLUDEDIR)|' \
		-e 's|@VERSION@|$(VERSION)|' $< >$@

$(UNITS): $(BUILD)/%: systemd/% FORCE
	@mkdir -p $(@D) && rm -f $@
	sed -e 's|/etc/evoron|$(SYSCONFDIR)/evoron|; s|/usr/bin/evoron|$(BINDIR)/evoron|' $< >$@

install: all $(BUILD)/evoron.pc $(UNITS)
	$(foreach entry,$(INSTALLED),install -D -m $(call field,1,$(entry)) \
		$(call field,2,$(entry)) $(call destination,$(entry))$(newline))
	for name in $(LIBRARY_NAMES); do \
		ln -sf $$name.$(VERSION) "$(DESTDIR)$(LIBDIR)/$$name.$(SOVERSION)" && \
		ln -sf $$name.$(SOVERSION) "$(DESTDIR)$(LIBDIR)/$$name" || exit; \
	done
	[ -e "$(CONFIG)" ] || [ -L "$(CONFIG)" ] || install -D -m 644 conf/evorond.yaml "$(CONFIG)"
	@[ -n "$(DESTDIR)" ] || [ "$$(id -u)" != 0 ] || ldconfig
	@[ -n "$(DESTDIR)" ] || \
		echo "To run it as a service: systemd-sysusers && systemctl enable --now evorond"

# A configuration that was edited stays, and so does a key.
uninstall:
	rm -f $(foreach entry,$(INSTALLED),$(call destination,$(entry))) \
		$(foreach name,$(LIBRARY_NAMES),"$(DESTDIR)$(LIBDIR)/$(name)" \
			"$(DESTDIR)$(LIBDIR)/$(name).$(SOVERSION)")
	if cmp -s conf/evorond.yaml "$(CONFIG)"; then rm "$(CONFIG)"; fi
	rmdir "$(DESTDIR)$(INCLUDEDIR)/evoron" "$(DESTDIR)$(HELPERDIR)/swarm" "$(DESTDIR)$(HELPERDIR)" \
		"$(dir $(CONFIG))" 2>/dev/null || true

# Built in a copy, since dpkg-buildpackage cleans the tree and writes to its parent.
deb:
	rm -rf $(BUILD)/deb && mkdir -p $(BUILD)/deb/evoron
	cp -a Makefile README.md conf daemon debian docs lib proto scripts systemd tests $(BUILD)/deb/evoron
	cd $(BUILD)/deb/evoron && env -u MAKEFLAGS -u MAKELEVEL dpkg-buildpackage --build=binary --no-sign
	rm -rf $(BUILD)/deb/evoron
	@ls $(BUILD)/deb/evoron_*.deb
