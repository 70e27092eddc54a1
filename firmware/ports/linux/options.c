#include "linux/options.h"

#include <getopt.h>
#include <stdio.h>
#include <stdlib.h>

#include "cornu/ecu.h"

#define DEFAULT_BITRATE 500000U

static const char usage[] =
    "Usage: cornu-ecu --config FILE BUS [BUS] [--faults FILE] [--tables FILE]\n"
    "Runs Cornu's parking controller until SIGTERM.\n\n"
    "  --config FILE   the vehicle's configuration, cornu.cfg from `cornu build`\n"
    "  --faults FILE   where stored faults outlive the process\n"
    "  --tables FILE   the two-step planner's tables\n"
    "BUS is one of these; a second one is the vehicle's bus 1:\n"
    "  --can NAME      a SocketCAN interface, such as can0\n"
    "  --serial PORT   an slcan adapter, at --bitrate N (500000)\n"
    "  --pty           slcan on a new pseudo-terminal, whose name is printed\n"
    "For the messages that the vehicle marks as CAN FD:\n"
    "  --fd            slcan carries CAN FD; a SocketCAN interface says so itself\n"
    "  --data-bitrate N  the same, and they switch their bitrate\n";

static void refuse(const char *cause)
{
    fprintf(stderr, "%s; see cornu-ecu --help\n", cause);
    exit(CORNU_EXIT_BAD_INPUT);
}

static unsigned long bitrate_in(const char *text)
{
    char *end;
    const long bitrate = strtol(text, &end, 10);
    if ((bitrate <= 0) || (*end != '\0')) {
        refuse("give a bitrate in bits per second, such as 500000");
    }
    return (unsigned long)bitrate;
}

static void add_link(cornu_options *options, cornu_link_kind kind, const char *name)
{
    if (options->link_count == CORNU_MAX_LINKS) {
        refuse("at most two buses can be given");
    }
    options->links[options->link_count++] = (cornu_link){.settings = {.kind = kind, .name = name}};
}

void cornu_options_parse(cornu_options *options, int count, char **words)
{
    static const struct option known[] = {{"config", required_argument, NULL, 'c'},
                                          {"faults", required_argument, NULL, 'f'},
                                          {"tables", required_argument, NULL, 't'},
                                          {"can", required_argument, NULL, 'n'},
                                          {"serial", required_argument, NULL, 's'},
                                          {"pty", no_argument, NULL, 'p'},
                                          {"bitrate", required_argument, NULL, 'b'},
                                          {"version", no_argument, NULL, 'v'},
                                          {"fd", no_argument, NULL, 'F'},
                                          {"data-bitrate", required_argument, NULL, 'd'},
                                          {"help", no_argument, NULL, 'h'},
                                          {NULL, 0, NULL, 0}};
    unsigned long bitrate = DEFAULT_BITRATE;
    unsigned long data_bitrate = 0U;
    bool fd = false;
    for (int letter; (letter = getopt_long(count, words, "h", known, NULL)) != -1;) {
        switch (letter) {
        case 'c':
            options->config_path = optarg;
            break;
        case 'f':
            options->fault_path = optarg;
            break;
        case 't':
            options->table_path = optarg;
            break;
        case 'n':
            add_link(options, CORNU_LINK_SOCKETCAN, optarg);
            break;
        case 's':
            add_link(options, CORNU_LINK_SERIAL, optarg);
            break;
        case 'p':
            add_link(options, CORNU_LINK_PTY, "pty");
            break;
        case 'b':
            bitrate = bitrate_in(optarg);
            break;
        case 'd':
            data_bitrate = bitrate_in(optarg);
            break;
        case 'F':
            fd = true;
            break;
        case 'v':
            printf("cornu-ecu %u.%u.%u\n", CORNU_VERSION_MAJOR, CORNU_VERSION_MINOR,
                   CORNU_VERSION_PATCH);
            exit(EXIT_SUCCESS);
        case 'h':
            fputs(usage, stdout);
            exit(EXIT_SUCCESS);
        default:
            exit(CORNU_EXIT_BAD_INPUT); /* getopt has said why */
        }
    }
    if ((optind < count) || (options->config_path == NULL) || (options->link_count == 0U)) {
        refuse("give --config FILE, and a bus with --can, --serial or --pty");
    }
    for (size_t bus = 0U; bus < options->link_count; bus++) {
        cornu_link_settings *settings = &options->links[bus].settings;
        settings->bitrate = bitrate;
        settings->data_bitrate = data_bitrate;
        settings->fd = fd || (data_bitrate > 0U);
    }
}
