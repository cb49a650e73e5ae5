/* The files of page/, which scripts/embed.sh compiles in, so that they always match the server. */
#ifndef EVORON_DAEMON_HELPERS_WEB_PATHS_PAGE_FILES_H
#define EVORON_DAEMON_HELPERS_WEB_PATHS_PAGE_FILES_H

struct page_file {
    const char *name;
    const unsigned char *text;
};

/* Ends with an entry whose name is NULL. */
extern const struct page_file page_files[];

#endif
