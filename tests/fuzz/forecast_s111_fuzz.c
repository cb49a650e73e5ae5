/*
 * Any tree of groups, attributes and tables as an S-111 file. Each line of the input is one of
 * these:
 *
 *     /PATH                               makes that group the one for the lines below
 *     NAME=VALUE                          an attribute, which is a number if it can be
 *     NAME ROWS COLUMNS MEMBER MEMBER     a table of numbers; 0 columns make it a list
 */
#include <hdf5.h>
#include <stdlib.h>

/* libnetcdf loses what it has read of an HDF5 file that it then refuses. */
#define MORE_LEAKS "leak:libnetcdf"

#include "tests/fuzz/forecast_check.h"
#include "tests/fuzz/fuzz.h"

enum { INPUT_MAX = 2048, SIDE_MAX = 8 };

static hid_t open_group(hid_t root, const char *path)
{
    hid_t wishes = H5Pcreate(H5P_LINK_CREATE);
    H5Pset_create_intermediate_group(wishes, true);
    H5Gclose(H5Gcreate2(root, path, wishes, H5P_DEFAULT, H5P_DEFAULT));
    H5Pclose(wishes);
    return H5Gopen2(root, path, H5P_DEFAULT);
}

static void add_attribute(hid_t group, const char *name, const char *text)
{
    char *end;
    double number = strtod(text, &end);
    hid_t type = H5Tcopy(*end ? H5T_C_S1 : H5T_NATIVE_DOUBLE), space = H5Screate(H5S_SCALAR);
    if (*end)
        H5Tset_size(type, strlen(text));
    hid_t attribute = H5Acreate2(group, name, type, space, H5P_DEFAULT, H5P_DEFAULT);
    H5Awrite(attribute, type, *end ? (const void *)text : &number);
    H5Aclose(attribute);
    H5Sclose(space);
    H5Tclose(type);
}

/* Its members are fit for a longitude and a latitude, or else for a speed and a direction. */
static void add_table(hid_t group, char *line)
{
    const char *words[5];
    for (int i = 0; i < 5; i++)
        words[i] = line ? strsep(&line, " ") : "";
    hsize_t lengths[] = {strtoul(words[1], NULL, 10) % SIDE_MAX,
                         strtoul(words[2], NULL, 10) % SIDE_MAX};
    bool is_place = *words[3] == 'l';
    double records[SIDE_MAX * SIDE_MAX][2];
    for (int i = 0; i < SIDE_MAX * SIDE_MAX; i++) {
        int row = i / 3;
        records[i][0] = (is_place ? -123.21 : 1) + 0.01 * (i % 3);
        records[i][1] = 48.49 + 0.01 * row;
    }
    hid_t type = H5Tcreate(H5T_COMPOUND, sizeof *records);
    for (size_t i = 0; i < 2; i++)
        H5Tinsert(type, words[3 + i], i * sizeof(double), H5T_NATIVE_DOUBLE);
    hid_t space = H5Screate_simple(lengths[1] ? 2 : 1, lengths, NULL);
    hid_t table = H5Dcreate2(group, words[0], type, space, H5P_DEFAULT, H5P_DEFAULT, H5P_DEFAULT);
    H5Dwrite(table, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, records);
    H5Dclose(table);
    H5Sclose(space);
    H5Tclose(type);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    char text[INPUT_MAX] = "";
    if (size == 0 || size >= INPUT_MAX)
        return 0;
    memcpy(text, data, size);
    H5Eset_auto2(H5E_DEFAULT, NULL, NULL);
    /* libhdf5 opens no file that lacks a name, so it cannot be one in memory. */
    char path[] = P_tmpdir "/s111-XXXXXX";
    int file = mkstemp(path);
    hid_t root = H5Fcreate(path, H5F_ACC_TRUNC, H5P_DEFAULT, H5P_DEFAULT);
    assert(file >= 0 && root >= 0);
    hid_t group = open_group(root, "/");
    for (char *rest = text, *line; (line = strsep(&rest, "\n"));) {
        if (*line == '/') {
            H5Gclose(group);
            group = open_group(root, line);
        } else if (strchr(line, '=')) {
            const char *name = strsep(&line, "=");
            add_attribute(group, name, line);
        } else {
            add_table(group, line);
        }
    }
    H5Gclose(group);
    H5Fclose(root);
    forecast_check(file, size);
    close(file);
    unlink(path);
    return 0;
}
