/* The daemon's command line. */
#ifndef CORNU_OPTIONS_H
#define CORNU_OPTIONS_H

#include "linux/link.h"

#define CORNU_MAX_LINKS 2U
#define CORNU_EXIT_BAD_INPUT 2

typedef struct {
    const char *config_path;
    const char *fault_path;
    const char *table_path;
    size_t link_count;
    cornu_link links[CORNU_MAX_LINKS];
} cornu_options;

/* Exits on --help, on --version, and on anything wrong. */
void cornu_options_parse(cornu_options *options, int count, char **words);

#endif
