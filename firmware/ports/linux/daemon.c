/* cornu-ecu: the controller as a Linux process. */
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>

#include "linux/background.h"
#include "linux/options.h"
#include "linux/period.h"
#include "process/file.h"

#define TERMINAL_MILLIS 1 /* between two looks at a terminal; see link.h */
#define REOPEN_STEPS 50U
#define STOPPING_STEPS 500U /* far longer than a stop takes; then silence is the last resort */
#define FAREWELL_STEPS 10U  /* for the last status to be heard */
#define FRAMES_AT_ONCE 512U /* a flooded bus must not hold up the step */

static uint64_t core_memory[CORNU_CORE_BYTES / sizeof(uint64_t)];
static cornu_options options;
static cornu_node node;
static cornu_period period;
static cornu_background background;
static volatile sig_atomic_t stop_asked;

static void ask_to_stop(int signal_number)
{
    stop_asked = signal_number;
}

static void lose(cornu_link *link)
{
    fprintf(stderr, "%s: bus lost (%s); stopping any manoeuvre\n", link->settings.name,
            cornu_link_trouble(link));
    if (!cornu_link_discard_unsent(link)) {
        fprintf(stderr,
                "warning: %s: its queue could not be emptied, which needs CAP_NET_ADMIN; "
                "old requests may leave when the bus returns\n",
                link->settings.name);
    }
    cornu_link_close(link);
}

static void receive(uint8_t bus)
{
    cornu_link *link = &options.links[bus];
    for (uint32_t i = 0U; (i < FRAMES_AT_ONCE) && (link->descriptor >= 0); i++) {
        cornu_frame frame;
        const cornu_link_event event = cornu_link_receive(link, &frame);
        if (event == CORNU_LINK_EMPTY) {
            return;
        }
        if (event == CORNU_LINK_LOST) {
            lose(link);
            return;
        }
        frame.bus = bus;
        cornu_node_receive(&node, &frame, (cornu_micros)cornu_clock_micros());
    }
}

static void receive_until_due(void)
{
    do {
        struct pollfd sources[1U + CORNU_MAX_LINKS] = {{period.descriptor, POLLIN, 0}};
        nfds_t count = 1U;
        for (size_t bus = 0U; bus < options.link_count; bus++) {
            if (options.links[bus].settings.kind == CORNU_LINK_SOCKETCAN) {
                sources[count++] = (struct pollfd){options.links[bus].descriptor, POLLIN, 0};
            }
        }
        poll(sources, count, (count > options.link_count) ? -1 : TERMINAL_MILLIS);
        for (uint8_t bus = 0U; bus < options.link_count; bus++) {
            receive(bus);
        }
    } while (!cornu_period_is_due(&period));
}

static void supervise_buses(void)
{
    for (size_t bus = 0U; bus < options.link_count; bus++) {
        cornu_link *link = &options.links[bus];
        if ((link->descriptor >= 0) && !cornu_link_supervise(link)) {
            lose(link);
        }
        if (link->descriptor < 0) {
            cornu_stop(node.ecu, CORNU_STOP_BUS_LOST);
            if (((period.count % REOPEN_STEPS) == 0U) && cornu_link_open(link)) {
                fprintf(stderr, "%s: bus is back\n", link->settings.name);
            }
        }
    }
}

static void step(void)
{
    receive_until_due();
    supervise_buses();
    cornu_frame frames[CORNU_MAX_NODE_FRAMES];
    const uint32_t count = cornu_node_step(&node, (cornu_micros)cornu_clock_micros(), frames);
    for (uint32_t i = 0U; i < count; i++) {
        cornu_link *link = &options.links[frames[i].bus];
        if ((frames[i].bus < options.link_count) && (link->descriptor >= 0) &&
            !cornu_link_send(link, &frames[i], cornu_is_fd_frame(node.ecu, &frames[i]))) {
            lose(link);
        }
    }
    cornu_background_wake(&background, &node);
}

static void stop_safely(void)
{
    uint32_t released = 0U;
    for (uint32_t i = 0U; (i < STOPPING_STEPS) && (released < FAREWELL_STEPS); i++) {
        cornu_stop(node.ecu, CORNU_STOP_SHUTDOWN);
        step();
        released = cornu_summarise(node.ecu).engaged ? 0U : (released + 1U);
    }
}

static bool start_core(void)
{
    cornu_file config;
    cornu_file tables = {0};
    if (!cornu_file_read(options.config_path, &config) ||
        ((options.table_path != NULL) && !cornu_file_read(options.table_path, &tables))) {
        return false;
    }
    cornu_node_init(&node, cornu_init(core_memory, sizeof core_memory, config.bytes, config.length),
                    (cornu_identity){.name = "linux", .program = CORNU_PROGRAM_PROCESS});
    cornu_provide_tables(node.ecu, tables.bytes, tables.length);
    if (!cornu_summarise(node.ecu).configured) {
        fprintf(stderr, "warning: %s is no valid configuration, so the ECU stays passive\n",
                options.config_path);
    }
    return true;
}

static bool open_buses(void)
{
    for (size_t bus = 0U; bus < options.link_count; bus++) {
        cornu_link *link = &options.links[bus];
        if (!cornu_link_open(link)) {
            fprintf(stderr, "%s: cannot be opened (%s); check its name, state and bitrate\n",
                    link->settings.name, cornu_link_trouble(link));
            return false;
        }
        printf("%s\n", link->settings.name);
    }
    fflush(stdout);
    return true;
}

int main(int count, char **words)
{
    cornu_options_parse(&options, count, words);
    signal(SIGTERM, ask_to_stop);
    signal(SIGINT, ask_to_stop);
    signal(SIGHUP, ask_to_stop);
    signal(SIGPIPE, SIG_IGN); /* losing the log must not cut a manoeuvre short */
    if (!start_core() || !cornu_background_start(&background, &node, options.fault_path) ||
        !open_buses()) {
        return CORNU_EXIT_BAD_INPUT;
    }
    cornu_request_real_time();
    if (!cornu_period_start(&period)) {
        perror("no timer");
        return EXIT_FAILURE;
    }
    while (stop_asked == 0) {
        step();
    }
    stop_safely();
    for (size_t bus = 0U; bus < options.link_count; bus++) {
        cornu_link_close(&options.links[bus]);
    }
    cornu_background_stop(&background, &node);
    cornu_period_report(&period);
    return EXIT_SUCCESS;
}
