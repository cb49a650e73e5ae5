#!/bin/sh
# Usage: scripts/embed.sh FILE...
# Prints the C source of page_files[], which holds those text files as they are.
set -eu

echo '#include "daemon/helpers/web/paths/site.h"'
echo 'const struct page_file page_files[] = {'
for file; do
    echo "{\"${file##*/}\", (const unsigned char[]){"
    od -An -v -tu1 "$file" | sed 's/[0-9][0-9]*/&,/g'
    echo '0}},'
done
echo '{0}};'
