#include "linux/background.h"

#include <errno.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#define STACK_BYTES (256U * 1024U) /* the default of 8 MiB would all be locked */

/* By way of a second file, so that a power cut leaves the old faults or the new. */
static bool write_faults(const char *path, const cornu_fault_memory *faults)
{
    char scratch[PATH_MAX];
    snprintf(scratch, sizeof scratch, "%s.new", path);
    FILE *file = fopen(scratch, "wb");
    const bool written = (file != NULL) && (fwrite(faults, sizeof *faults, 1U, file) == 1U) &&
                         (fflush(file) == 0) && (fsync(fileno(file)) == 0) &&
                         (rename(scratch, path) == 0);
    if (!written) {
        fprintf(stderr, "%s: faults cannot be stored: %s\n", path, strerror(errno));
    }
    if (file != NULL) {
        fclose(file);
    }
    return written;
}

static bool read_faults(const char *path, cornu_fault_memory *faults)
{
    uint8_t bytes[sizeof *faults + 1U] = {0U};
    size_t length = 0U;
    FILE *file = (path != NULL) ? fopen(path, "rb") : NULL;
    if (file != NULL) {
        length = fread(bytes, 1U, sizeof bytes, file);
        fclose(file);
    }
    if (cornu_faults_load(faults, bytes, length) || (path == NULL)) {
        return true;
    }
    if (length > 0U) {
        fprintf(stderr, "%s: is no fault file of Cornu's; name another, or remove it\n", path);
        return false;
    }
    return write_faults(path, faults);
}

static void *work(void *argument)
{
    cornu_background *self = argument;
    for (bool stopping = false; !stopping;) {
        sem_wait(&self->wake);
        pthread_mutex_lock(&self->lock);
        const cornu_fault_memory faults = self->faults;
        stopping = self->stopping;
        pthread_mutex_unlock(&self->lock);

        if ((self->fault_path != NULL) &&
            (memcmp(&faults, &self->stored_faults, sizeof faults) != 0)) {
            self->stored_faults = faults;
            write_faults(self->fault_path, &faults);
        }
        cornu_think(self->ecu);
    }
    return NULL;
}

bool cornu_background_start(cornu_background *background, cornu_node *node, const char *fault_path)
{
    if (!read_faults(fault_path, &node->faults)) {
        return false;
    }
    *background = (cornu_background){.ecu = node->ecu,
                                     .fault_path = fault_path,
                                     .lock = PTHREAD_MUTEX_INITIALIZER,
                                     .faults = node->faults,
                                     .stored_faults = node->faults};
    sem_init(&background->wake, 0, 0U);
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, STACK_BYTES);
    const int error = pthread_create(&background->thread, &attributes, work, background);
    if (error != 0) {
        fprintf(stderr, "no thread for planning: %s\n", strerror(error));
    }
    return error == 0;
}

void cornu_background_wake(cornu_background *background, const cornu_node *node)
{
    if (pthread_mutex_trylock(&background->lock) == 0) { /* or else at the next step */
        background->faults = node->faults;
        pthread_mutex_unlock(&background->lock);
    }
    sem_post(&background->wake);
}

void cornu_background_stop(cornu_background *background, const cornu_node *node)
{
    pthread_mutex_lock(&background->lock);
    background->faults = node->faults;
    background->stopping = true;
    pthread_mutex_unlock(&background->lock);
    sem_post(&background->wake);
    pthread_join(background->thread, NULL);
}
