# evoron-forecast, which reads NetCDF for evorond and evoronctl. Without libnetcdf, make builds all
# the rest.

HAS_NETCDF := $(shell $(PKG_CONFIG) --exists netcdf && echo yes)
NETCDF_LIBS = $(shell $(PKG_CONFIG) --libs netcdf)
HELPERS += $(if $(HAS_NETCDF),$(BUILD)/evoron-forecast)

ALL_CPPFLAGS += $(patsubst -I%,-isystem %,$(shell $(PKG_CONFIG) --silence-errors --cflags netcdf))

$(BUILD)/obj/forecast.a: $(call module,daemon/helpers/forecast)

$(BUILD)/evoron-forecast: $(BUILD)/obj/daemon/helpers/forecast/main.o $(BUILD)/obj/forecast.a $(ARCHIVES)
	$(LINK) -o $@ $^ $(PACKAGE_LIBS) $(NETCDF_LIBS) $(LDLIBS)
