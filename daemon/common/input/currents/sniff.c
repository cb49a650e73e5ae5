#include "daemon/common/input/currents/sniff.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>
#include <unistd.h>

#define HDF5_SIGNATURE "\x89HDF\r\n\x1a\n"

enum {
    /* HDF5 may follow a block of the user's, of 512 bytes or a power of two more. */
    USER_BLOCK_MIN = 512,
    HEAD_SIZE = 4096 + sizeof HDF5_SIGNATURE,
    /* A GRIB bulletin starts with a few lines that say where it is going. */
    BULLETIN_HEADING_MAX = 128,
};

struct file_head {
    char bytes[HEAD_SIZE + 1]; /* zeros follow `size` */
    size_t size;
};

static bool starts_with(const char *text, const char *start)
{
    return strncmp(text, start, strlen(start)) == 0;
}

/* Its edition is in its eighth byte, where no text has 1 or 2. */
static bool is_grib(const struct file_head *head)
{
    for (size_t at = 0; at + 8 <= head->size; at++)
        if (starts_with(head->bytes + at, "GRIB") &&
            (head->bytes[at + 7] == 1 || head->bytes[at + 7] == 2))
            return at <= BULLETIN_HEADING_MAX;
    return false;
}

static enum container container_of(const struct file_head *head)
{
    for (size_t at = 0; at < head->size; at = at ? 2 * at : USER_BLOCK_MIN)
        if (starts_with(head->bytes + at, HDF5_SIGNATURE))
            return CONTAINER_HDF5;
    if (starts_with(head->bytes, "CDF\1") || starts_with(head->bytes, "CDF\2") ||
        starts_with(head->bytes, "CDF\5"))
        return CONTAINER_CLASSIC_NETCDF;
    return is_grib(head) ? CONTAINER_GRIB : CONTAINER_NONE;
}

enum container sniff_container(int file)
{
    struct file_head head = {0};
    ssize_t size = pread(file, head.bytes, HEAD_SIZE, 0);
    head.size = size > 0 ? (size_t)size : 0;
    return container_of(&head);
}

/* What a download turns out to be instead of currents, or NULL. */
static const char *describe_mistake(const struct file_head *head)
{
    static const struct {
        const char *start, *description;
    } MISTAKES[] = {
        {"<", "an HTML or XML page, as a server sends when a download fails"},
        {"Error {", "an OPeNDAP server's error message"},
        {"Dataset {", "an OPeNDAP server's reply; ask the server for NetCDF instead"},
        {"{", "JSON, as a server sends when a download fails"},
        {"netcdf ", "the text that ncdump prints; ncgen turns it into NetCDF"},
        {"version https://git-lfs", "a Git LFS pointer; git lfs pull fetches the file"},
        {"\x1f\x8b", "compressed with gzip; unpack it first"},
        {"BZh", "compressed with bzip2; unpack it first"},
        {"\3757zXZ", "compressed with xz; unpack it first"},
        {"\x28\xb5\x2f\xfd", "compressed with zstd; unpack it first"},
        {"PK\3\4", "a zip archive or a workbook; unpack it, or save it as CSV"},
        {"\x0e\3\x13\1", "HDF4; nccopy may turn it into NetCDF"},
    };
    if (head->size == 0)
        return "empty";
    if (head->size < strlen(HDF5_SIGNATURE) &&
        (starts_with(HDF5_SIGNATURE, head->bytes) || starts_with("CDF", head->bytes) ||
         starts_with("GRIB", head->bytes)))
        return "cut short";
    const char *text = head->bytes + (starts_with(head->bytes, "\xef\xbb\xbf") ? 3 : 0);
    text += strspn(text, " \t\r\n");
    for (size_t i = 0; i < sizeof MISTAKES / sizeof *MISTAKES; i++)
        if (starts_with(text, MISTAKES[i].start))
            return MISTAKES[i].description;
    return NULL;
}

/* Standard input, or what a shell's <(...) stands for. */
static bool is_inherited(const char *path)
{
    return strcmp(path, "/dev/stdin") == 0 || starts_with(path, "/dev/fd/");
}

static bool read_head(int file, const char *path, struct file_head *head, struct error *error)
{
    ssize_t size = pread(file, head->bytes, HEAD_SIZE, 0);
    if (size < 0)
        return error_set(error, ERROR_BAD_FILE, "%s: %s", path, strerror(errno));
    head->size = (size_t)size;
    const char *mistake = container_of(head) != CONTAINER_NONE ? NULL : describe_mistake(head);
    return !mistake || error_set(error, ERROR_BAD_FILE, "%s: the file is %s", path, mistake);
}

bool sniff_currents(const char *path, int *forecast, struct error *error)
{
    *forecast = -1;
    struct stat status;
    if (strcmp(path, "-") == 0)
        return true;
    if (stat(path, &status) != 0)
        return error_set(error, ERROR_BAD_FILE, "%s: %s%s", path, strerror(errno),
                         strstr(path, "://") ? "; currents come from a local file, not from a URL"
                                             : "");
    if (!S_ISREG(status.st_mode))
        return is_inherited(path) ||
               error_set(error, ERROR_BAD_FILE, "%s: it is %s, not a regular file", path,
                         S_ISDIR(status.st_mode) ? "a directory" : "a pipe, a socket or a device");

    int file = open(path, O_RDONLY | O_NONBLOCK | O_CLOEXEC | O_NOCTTY);
    if (file < 0)
        return error_set(error, ERROR_BAD_FILE, "%s: %s", path, strerror(errno));
    struct file_head head = {0};
    bool is_currents = read_head(file, path, &head, error);
    if (is_currents && container_of(&head) != CONTAINER_NONE)
        *forecast = file;
    else
        close(file);
    return is_currents;
}
