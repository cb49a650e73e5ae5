# make            evorond, evoronctl and the libraries, in build/
# make install    with PREFIX and DESTDIR; also uninstall and deb
# make check      the Check suites, the kept fuzz inputs and the system tests
# make lint       formatting and static analysis; FILES="a.c b.h" narrows it
# make bench      every benchmark
# docs/development.md lists the rest. SANITIZE=1, SANITIZE=thread and WERROR=1 apply to any target.

VERSION = 1.2.0
SOVERSION = 1

BUILD ?= build$(if $(SANITIZE),/$(if $(filter thread,$(SANITIZE)),threads,sanitize))
CFLAGS ?= -O2 -g
PKG_CONFIG ?= pkg-config
PYTHON ?= $(firstword $(wildcard /usr/bin/python3) python3)

MSGPACK := $(shell $(PKG_CONFIG) --exists msgpack-c && echo msgpack-c || echo msgpack)
PACKAGES = libuv yaml-0.1 $(MSGPACK) libsodium jansson geos libutf8proc sqlite3
PACKAGE_CFLAGS := $(patsubst -I%,-isystem %,$(shell $(PKG_CONFIG) --silence-errors --cflags $(PACKAGES)))
PACKAGE_LIBS := $(shell $(PKG_CONFIG) --silence-errors --libs $(PACKAGES)) -lcsv -lm

WARNINGS = -Wall -Wextra -Wpedantic -Wconversion -Wshadow -Wformat=2 -Wstrict-prototypes \
	-Wmissing-prototypes -Wundef -Wvla -Wwrite-strings $(if $(WERROR),-Werror)
SANITIZERS = $(if $(SANITIZE),-fsanitize=$(or $(filter thread,$(SANITIZE)),address$(comma)undefined) \
	-fno-sanitize-recover=all -fno-omit-frame-pointer)
comma = ,

LIB_CPPFLAGS = -I. -Ilib/include
ALL_CPPFLAGS = $(LIB_CPPFLAGS) -Iproto/include -D_GNU_SOURCE -D_FILE_OFFSET_BITS=64 \
	-DBUILD_VERSION='"$(VERSION)"' $(PACKAGE_CFLAGS)
# A fused multiply-add rounds differently, and every CPU in a fleet must reach the same partition.
ALL_CFLAGS = -std=c11 -ffp-contract=off -fno-math-errno -fPIC -fno-semantic-interposition \
	$(WARNINGS) $(SANITIZERS) $(CFLAGS)
LINK = $(CC) $(ALL_CFLAGS) -pthread -Wl,--as-needed $(LDFLAGS)

find = $(sort $(shell find $(1) -name '$(2)' 2>/dev/null))
objects = $(patsubst %.c,$(BUILD)/obj/%.o,$(1))
module = $(call objects,$(filter-out %/main.c,$(call find,$(1),*.c)))

PROGRAMS = $(BUILD)/evorond $(BUILD)/evoronctl
SHARED_LIBRARIES = $(BUILD)/libevoron.so.$(VERSION) $(BUILD)/libevoron-client.so.$(VERSION)
# What the programs share. Each archive needs only those after it.
ARCHIVES = $(patsubst %,$(BUILD)/obj/%.a,common proto lib)
# libevoron is all of lib/ but the error type and text in base/, which it does not use.
LIBEVORON_SOURCES = $(filter-out lib/base/%,$(call find,lib,*.c))

.PHONY: all clean libraries-found
.DELETE_ON_ERROR:
.SECONDARY:

all: $(PROGRAMS) $(SHARED_LIBRARIES)

libraries-found:
	@$(PKG_CONFIG) --exists --print-errors $(PACKAGES) || \
		{ echo "A library is missing: run scripts/install-deps.sh build" >&2; exit 1; }

$(BUILD)/obj/lib/%.o: ALL_CPPFLAGS = $(LIB_CPPFLAGS)
$(BUILD)/obj/%.o: %.c | libraries-found
	@mkdir -p $(@D)
	$(CC) $(ALL_CPPFLAGS) $(CPPFLAGS) $(ALL_CFLAGS) -MMD -MP -c -o $@ $<

$(BUILD)/obj/lib.a: $(call module,lib)
$(BUILD)/obj/proto.a: $(call module,proto)
$(BUILD)/obj/common.a: $(call module,daemon/common)
$(BUILD)/obj/evorond.a: $(call module,daemon/evorond)
$(BUILD)/obj/evoronctl.a: $(call module,daemon/evoronctl)
$(BUILD)/obj/%.a:
	@mkdir -p $(@D)
	rm -f $@ && $(AR) rcs $@ $^

$(PROGRAMS): $(BUILD)/%: $(BUILD)/obj/daemon/%/main.o $(BUILD)/obj/%.a $(ARCHIVES)
	$(LINK) -o $@ $^ $(PACKAGE_LIBS) $(LDLIBS)

$(BUILD)/libevoron.so.$(VERSION): $(call objects,$(LIBEVORON_SOURCES))
$(BUILD)/libevoron-client.so.$(VERSION): $(call module,proto/rpc proto/tree lib/base)
$(SHARED_LIBRARIES): $(BUILD)/%.so.$(VERSION): conf/exports.map
	$(LINK) -shared -Wl,-soname,$*.so.$(SOVERSION),--version-script=conf/exports.map \
		-o $@ $(filter %.o,$^) $(PACKAGE_LIBS) $(LDLIBS)
	ln -sf $(@F) $(BUILD)/$*.so.$(SOVERSION)
	ln -sf $(@F) $(BUILD)/$*.so

clean:
	rm -rf $(BUILD)

-include $(call find,$(BUILD)/obj,*.d)
include conf/bay.mk conf/forecast.mk conf/web.mk
# Programs that evorond and evoronctl start. Each adds itself above, if its library is there.
all: $(HELPERS)
include conf/install.mk tests/tests.mk
