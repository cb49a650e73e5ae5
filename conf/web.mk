# evoron-web, the server behind `evoronctl serve`. Without libmicrohttpd, make builds all the rest.

# Where the distribution keeps leaflet.js and leaflet.css, which are read when a page asks for them.
LEAFLETDIR ?= /usr/share/javascript/leaflet

WEB = daemon/helpers/web
PAGE_FILES = $(filter-out $(WEB)/page/.%,$(call find,$(WEB)/page,*.*))
HELPERS += $(if $(shell $(PKG_CONFIG) --exists libmicrohttpd && echo found),$(BUILD)/evoron-web)

ALL_CPPFLAGS += -DBUILD_LEAFLET_DIR='"$(LEAFLETDIR)"' \
	$(patsubst -I%,-isystem %,$(shell $(PKG_CONFIG) --silence-errors --cflags libmicrohttpd))

$(BUILD)/obj/page_files.o: scripts/embed.sh $(WEB)/paths/site.h $(WEB)/page $(PAGE_FILES)
	@mkdir -p $(@D)
	scripts/embed.sh $(PAGE_FILES) >$(@:.o=.c)
	$(CC) $(ALL_CPPFLAGS) $(CPPFLAGS) $(ALL_CFLAGS) -c -o $@ $(@:.o=.c)

$(BUILD)/evoron-web: $(call objects,$(call find,$(WEB),*.c)) $(BUILD)/obj/page_files.o $(ARCHIVES)
	$(LINK) -o $@ $^ $(PACKAGE_LIBS) $(shell $(PKG_CONFIG) --libs libmicrohttpd) $(LDLIBS)
