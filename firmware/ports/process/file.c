#include "process/file.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

bool cornu_file_read(const char *path, cornu_file *file)
{
    FILE *stream = fopen(path, "rb");
    /* A folder opens and has a size, but cannot be read. */
    const bool readable = (stream != NULL) && ((fgetc(stream) != EOF) || (ferror(stream) == 0));
    const long size = (readable && (fseek(stream, 0, SEEK_END) == 0)) ? ftell(stream) : -1;
    *file = (cornu_file){.bytes = (size >= 0) ? malloc((size_t)size + 1U) : NULL};
    bool whole = file->bytes != NULL;
    if (whole) {
        rewind(stream);
        file->length = fread(file->bytes, 1U, (size_t)size, stream);
        whole = ferror(stream) == 0;
    }
    if (!whole) {
        fprintf(stderr, "%s: cannot be read: %s\n", path, strerror(errno));
    }
    if (stream != NULL) {
        fclose(stream);
    }
    return whole;
}
