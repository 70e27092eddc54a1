/* Reading a whole file, for the ports that run as a process. */
#ifndef CORNU_FILE_H
#define CORNU_FILE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct {
    uint8_t *bytes; /* kept until the process ends */
    size_t length;
} cornu_file;

/* False, having said why on standard error. */
bool cornu_file_read(const char *path, cornu_file *file);

#endif
