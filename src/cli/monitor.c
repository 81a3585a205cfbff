/* The progress line, and Ctrl-C. */
#include <signal.h>
#include <stdio.h>
#include <time.h>
#include <unistd.h>

#include "cli.h"

static const double QUIET_SECONDS = 1, REDRAW_SECONDS = 0.1;

static volatile sig_atomic_t interrupted;
static bool on_terminal, shown;
static double next_drawing;

static double now(void)
{
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + (double)time.tv_nsec * 1e-9;
}

static void note_interrupt(int signal_number)
{
    (void)signal_number;
    interrupted = 1;
}

static bool show_progress(void *data, const char *task, double fraction)
{
    (void)data;
    if (on_terminal && now() >= next_drawing) {
        next_drawing = now() + REDRAW_SECONDS;
        shown = true;
        if (fraction >= 0)
            fprintf(stderr, "\r%s: %.0f%%\033[K", task, 100 * fraction);
        else
            fprintf(stderr, "\r%s\033[K", task);
    }
    return !interrupted;
}

void watch(dc_context *context)
{
    /* A second Ctrl-C ends the process at once. */
    struct sigaction action = {.sa_handler = note_interrupt, .sa_flags = SA_RESETHAND | SA_RESTART};
    sigemptyset(&action.sa_mask);
    sigaction(SIGINT, &action, NULL);

    on_terminal = isatty(STDERR_FILENO);
    next_drawing = now() + QUIET_SECONDS;
    dc_context_set_monitor(context, show_progress, NULL);
}

void clear_progress(void)
{
    if (shown)
        fputs("\r\033[K", stderr);
    shown = false;
}
