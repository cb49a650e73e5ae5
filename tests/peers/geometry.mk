# libevoron against other programs, other builds of itself, and its manual.
.PHONY: check-cgal check-geographiclib check-portable check-arm check-library-example
check-peers: check-cgal check-geographiclib check-portable

PEERS = $(BUILD)/tests/peers
CXXFLAGS ?= -O2
# CGAL's intervals switch the rounding mode.
CGAL_FLAGS = -std=c++17 -DNDEBUG -frounding-math -fPIC
CGAL_OBJECTS = $(BUILD)/obj/tests/peers/apollonius.o $(BUILD)/obj/tests/lib/fleets.o
CGAL_LIBS = -lstdc++ -lgmp -lmpfr -lm

$(BUILD)/obj/tests/peers/apollonius.o: tests/peers/apollonius.cpp tests/peers/apollonius.h
	@mkdir -p $(@D)
	$(CXX) -I. $(CGAL_FLAGS) $(CXXFLAGS) -c -o $@ $<

$(PEERS)/cgal: $(BUILD)/obj/tests/peers/cgal.o $(CGAL_OBJECTS) $(BUILD)/obj/lib.a
	@mkdir -p $(@D)
	$(LINK) -o $@ $^ $(CGAL_LIBS)

check-cgal: $(PEERS)/cgal
	@$<

check-geographiclib: $(BUILD)/libevoron.so.$(VERSION)
	@$(PYTHON) tests/peers/geographiclib.py $<

# --- The same answers without vector instructions, and on ARM under qemu-user ---

ANSWERS_SOURCES = tests/peers/answers.c tests/lib/fleets.c tests/lib/planning/cases.c \
	$(LIBEVORON_SOURCES)
ANSWERS_HEADERS = tests/lib/fleets.h tests/lib/planning/cases.h $(call find,lib,*.h)
ANSWERS_CC_native = $(CC)
ANSWERS_CC_portable = $(CC) -DEVORON_PORTABLE
ANSWERS_CC_aarch64 = aarch64-linux-gnu-gcc -static
ANSWERS_CC_armhf = arm-linux-gnueabihf-gcc -static
ANSWERS_RUN_aarch64 = qemu-aarch64
ANSWERS_RUN_armhf = qemu-arm

$(PEERS)/answers-%.txt: $(ANSWERS_SOURCES) $(ANSWERS_HEADERS)
	@mkdir -p $(@D)
	$(ANSWERS_CC_$*) $(LIB_CPPFLAGS) $(filter-out -g $(SANITIZERS),$(ALL_CFLAGS)) \
		-o $(@:.txt=) $(ANSWERS_SOURCES) -lm
	$(ANSWERS_RUN_$*) $(@:.txt=) >$@

check-portable: same-answers-portable
check-arm: same-answers-aarch64 same-answers-armhf
same-answers-%: $(PEERS)/answers-native.txt $(PEERS)/answers-%.txt
	@diff $^
	@echo "$*: the same answers on $$(wc -l <$<) cases"

# --- The examples in docs/library.md print what that page says ---

check: check-library-example
LIBRARY_EXAMPLES = $(PEERS)/example1 $(PEERS)/example2
# The page's block number $(2) among those in the language $(1).
fenced = awk -v wanted=$(2) '/^```/ {on = $$0 == "```$(1)" && ++seen == wanted; next} on' docs/library.md

$(LIBRARY_EXAMPLES): $(PEERS)/example%: docs/library.md $(BUILD)/obj/lib.a
	@mkdir -p $(@D)
	$(call fenced,c,$*) >$@.c
	$(call fenced,text,$*) >$@.expected
	$(LINK) -Ilib/include -o $@ $@.c $(BUILD)/obj/lib.a -lm

check-library-example: $(LIBRARY_EXAMPLES)
	@for example in $^; do $$example >$$example.txt && diff $$example.expected $$example.txt || exit; done
