#include "daemon/helpers/forecast/formats/hdf5_nodes.h"

#include <string.h>

#include "daemon/helpers/forecast/file/attributes.h"
#include "daemon/helpers/forecast/run/caller.h"
#include "daemon/helpers/forecast/run/pool.h"

static void release(void *id)
{
    H5Idec_ref(*(hid_t *)id);
}

static hid_t kept(hid_t id)
{
    if (id >= 0) {
        hid_t *copy = pool_take(1, sizeof *copy);
        *copy = id;
        pool_close_with(copy, release);
    }
    return id;
}

hid_t hdf5_open(const char *path)
{
    H5Eset_auto2(H5E_DEFAULT, NULL, NULL);
    return kept(H5Fopen(path, H5F_ACC_RDONLY, H5P_DEFAULT));
}

hid_t hdf5_child(hid_t group, const char *name)
{
    /* Any other kind of link could lead to another file. */
    H5L_info_t link;
    caller_pulse();
    if (H5Lget_info(group, name, &link, H5P_DEFAULT) < 0 || link.type != H5L_TYPE_HARD)
        return -1;
    return kept(H5Oopen(group, name, H5P_DEFAULT));
}

/* Room for a text of this type, of a fixed length or not. */
static void *take_text_room(hid_t type)
{
    return pool_take(H5Tget_size(type) + sizeof(char *), 1);
}

static const char *text_in(void *room, hid_t type)
{
    if (H5Tis_variable_str(type) <= 0)
        return room;
    char *text = *(char **)room;
    const char *copy = pool_print("%s", text ? text : "");
    H5free_memory(text);
    return copy;
}

static herr_t add_attribute(hid_t node, const char *name, const H5A_info_t *info, void *variable)
{
    (void)info;
    hid_t attribute = kept(H5Aopen(node, name, H5P_DEFAULT)), type = kept(H5Aget_type(attribute));
    double number;
    if (H5Sget_simple_extent_npoints(kept(H5Aget_space(attribute))) != 1)
        return 0;
    if (H5Tget_class(type) == H5T_STRING) {
        void *room = take_text_room(type);
        if (H5Aread(attribute, type, room) >= 0)
            variable_add_text(variable, name, text_in(room, type));
    } else if (H5Aread(attribute, H5T_NATIVE_DOUBLE, &number) >= 0) {
        variable_add_numbers(variable, name, &number, 1, false);
    }
    return 0;
}

struct variable hdf5_attributes(hid_t node, const char *name)
{
    struct variable variable = {name, "", .units = ""};
    H5Aiterate2(node, H5_INDEX_NAME, H5_ITER_NATIVE, NULL, add_attribute, &variable);
    return variable;
}

int hdf5_shape(hid_t table, size_t lengths[2])
{
    hid_t space = kept(H5Dget_space(table));
    int rank = H5Sget_simple_extent_ndims(space);
    hsize_t extent[2] = {0, 0};
    if (rank < 1 || rank > 2 || H5Sget_simple_extent_dims(space, extent, NULL) < 0)
        return 0;
    for (int i = 0; i < 2; i++)
        lengths[i] = extent[i] < SIZE_MAX ? (size_t)extent[i] : SIZE_MAX;
    return rank;
}

const char *hdf5_find_member(hid_t table, const char *phrases)
{
    hid_t type = kept(H5Dget_type(table));
    const char *found = NULL;
    for (int i = 0; !found && i < H5Tget_nmembers(type); i++) {
        char *name = H5Tget_member_name(type, (unsigned)i);
        if (name && text_mentions(name, phrases))
            found = pool_print("%s", name);
        H5free_memory(name);
    }
    return found;
}

bool hdf5_has_member(hid_t table, const char *member)
{
    return H5Tget_member_index(kept(H5Dget_type(table)), member) >= 0;
}

static bool read_member(hid_t table, const char *member, hid_t type, const size_t *start,
                        const size_t *count, void *items)
{
    hid_t space = H5Dget_space(table);
    int rank = H5Sget_simple_extent_ndims(space);
    hsize_t first[2] = {0}, extent[2] = {0};
    for (int i = 0; i < rank && i < 2; i++) {
        first[i] = start[i];
        extent[i] = count[i];
    }
    hid_t record = H5Tcreate(H5T_COMPOUND, H5Tget_size(type));
    hid_t room = rank <= 2 ? H5Screate_simple(rank, extent, NULL) : -1;
    bool is_read = room >= 0 && H5Tinsert(record, member, 0, type) >= 0 &&
                   H5Sselect_hyperslab(space, H5S_SELECT_SET, first, NULL, extent, NULL) >= 0 &&
                   H5Dread(table, record, room, space, H5P_DEFAULT, items) >= 0;
    H5Sclose(room);
    H5Tclose(record);
    H5Sclose(space);
    return is_read;
}

bool hdf5_read_numbers(hid_t table, const char *member, const size_t *start, const size_t *count,
                       double *numbers)
{
    return read_member(table, member, H5T_NATIVE_DOUBLE, start, count, numbers);
}

const char *hdf5_read_text(hid_t table, const char *member, size_t row)
{
    hid_t record = kept(H5Dget_type(table));
    int index = H5Tget_member_index(record, member);
    hid_t type = index < 0 ? -1 : kept(H5Tget_member_type(record, (unsigned)index));
    if (H5Tget_class(type) != H5T_STRING)
        return "";
    void *room = take_text_room(type);
    return read_member(table, member, type, (size_t[]){row, 0}, (size_t[]){1, 1}, room)
               ? text_in(room, type)
               : "";
}
