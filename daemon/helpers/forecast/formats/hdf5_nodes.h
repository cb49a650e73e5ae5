/* The groups and tables of an HDF5 file. What is opened stays open until the pool is emptied. */
#ifndef EVORON_DAEMON_HELPERS_FORECAST_FORMATS_HDF5_NODES_H
#define EVORON_DAEMON_HELPERS_FORECAST_FORMATS_HDF5_NODES_H

#include <hdf5.h>

#include "daemon/helpers/forecast/file/dataset.h"

/* These two give a negative id if there is none. So does any child of such an id. */
hid_t hdf5_open(const char *path);
hid_t hdf5_child(hid_t group, const char *name);

/* A variable that holds only the node's attributes: its texts, numbers and enumerations. */
struct variable hdf5_attributes(hid_t node, const char *name);

/* The rank of a table, or 0 unless it is 1 or 2. */
int hdf5_shape(hid_t table, size_t lengths[2]);

/* The first member of a table's records whose name mentions one of the phrases, or NULL. */
const char *hdf5_find_member(hid_t table, const char *phrases);

bool hdf5_has_member(hid_t table, const char *member);

/* One member of each record in a slab, which has an entry for each of the table's dimensions. */
bool hdf5_read_numbers(hid_t table, const char *member, const size_t *start, const size_t *count,
                       double *numbers);

/* Empty if the record has no such text. */
const char *hdf5_read_text(hid_t table, const char *member, size_t row);

#endif
