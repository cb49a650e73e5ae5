# evoron-bay, which makes the bay of `swarm.sh --bay`. Without libnetcdf, make builds all the rest.

HELPERS += $(if $(shell $(PKG_CONFIG) --exists netcdf && echo found),$(BUILD)/evoron-bay)

$(BUILD)/obj/daemon/helpers/bay/%.o: ALL_CPPFLAGS += \
	$(patsubst -I%,-isystem %,$(shell $(PKG_CONFIG) --silence-errors --cflags netcdf))

$(BUILD)/evoron-bay: $(call objects,$(call find,daemon/helpers/bay,*.c))
	$(LINK) -o $@ $^ $(shell $(PKG_CONFIG) --libs netcdf) -lm $(LDLIBS)
