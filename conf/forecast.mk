# evoron-forecast, which reads forecasts for evorond and evoronctl. Every forecast has units, so it
# needs UDUNITS-2. Without one of its other libraries it refuses the files that need that one.

# On Debian, plain hdf5 may stand for a build with MPI.
HDF5 := $(shell $(PKG_CONFIG) --exists hdf5-serial && echo hdf5-serial || echo hdf5)
FORECAST_PACKAGES := $(strip $(foreach package,udunits netcdf $(HDF5) eccodes proj, \
	$(shell $(PKG_CONFIG) --exists $(package) && echo $(package))))
has = $(filter $(1)%,$(FORECAST_PACKAGES))
HELPERS += $(if $(call has,udunits),$(BUILD)/evoron-forecast)

# Debian's ecCodes asks for a run path, and has no need of one.
FORECAST_LIBS = $(shell $(PKG_CONFIG) --libs-only-L --libs-only-l $(FORECAST_PACKAGES))
FORECAST_CFLAGS := $(shell $(PKG_CONFIG) --silence-errors --cflags $(FORECAST_PACKAGES))
ALL_CPPFLAGS += $(patsubst -I%,-isystem %,$(FORECAST_CFLAGS)) \
	$(if $(call has,netcdf),-DHAS_NETCDF) $(if $(call has,hdf5),-DHAS_HDF5) \
	$(if $(call has,eccodes),-DHAS_ECCODES)

FORECAST = $(BUILD)/obj/daemon/helpers/forecast
FORECAST_LEFT_OUT = $(if $(call has,netcdf),,%/netcdf.o) $(if $(call has,hdf5),,%/s111.o %/hdf5_nodes.o) \
	$(if $(call has,eccodes),,%/grib.o %/grib_fields.o) $(if $(call has,proj),%/no_projection.o,%/projection.o)
$(BUILD)/obj/forecast.a: $(filter-out $(FORECAST_LEFT_OUT),$(call module,daemon/helpers/forecast))

# Its name changes when a library comes or goes, so that the next make takes that in.
FORECAST_STAMP = $(FORECAST)/with-$(subst $() ,-,$(FORECAST_PACKAGES))
$(FORECAST)/formats/readers.o: $(FORECAST_STAMP)
.PHONY: $(if $(wildcard $(FORECAST_STAMP)),,$(FORECAST_STAMP))
$(FORECAST_STAMP):
	@mkdir -p $(@D) && rm -f $(@D)/with-* && touch $@

$(BUILD)/evoron-forecast: $(FORECAST)/main.o $(BUILD)/obj/forecast.a $(ARCHIVES)
	$(LINK) -o $@ $^ $(PACKAGE_LIBS) $(FORECAST_LIBS) $(LDLIBS)
