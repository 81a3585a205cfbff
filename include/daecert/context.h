/* Statuses, messages, progress and interruption. */
#ifndef DAECERT_CONTEXT_H
#define DAECERT_CONTEXT_H

#include <stdbool.h>
#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef enum {
    DC_OK,          /* answered, and the answer is proved */
    DC_REFUTED,     /* proved no: no solution, not unique, inconsistent, rejected */
    DC_BAD_INPUT,   /* the input is malformed, incomplete or unreadable */
    DC_UNDECIDED,   /* neither proved nor refuted, or not finished */
    DC_UNSUPPORTED, /* a valid input of a kind that this release does not handle */
    DC_LIMIT,       /* a stated limit on size or work was reached */
    DC_INTERRUPTED  /* the monitor asked to stop */
} dc_status;

/* DC_YES and DC_NO are proved. DC_UNKNOWN does not apply, depends on something unspecified, or
   is undecided. */
typedef enum {
    DC_UNKNOWN,
    DC_NO,
    DC_YES
} dc_truth;

/* How a result is written. A writer returns DC_UNSUPPORTED for a format that it lacks. */
typedef enum {
    DC_FORMAT_TEXT,
    DC_FORMAT_JSON,
    DC_FORMAT_CSV,
    DC_FORMAT_LATEX
} dc_format;

typedef struct dc_context dc_context;

/* Called often during long work, with what is being done and the part of it that is finished
   (from 0 to 1, or negative if unknown). Returning false stops the work. */
typedef bool (*dc_monitor)(void *data, const char *task, double fraction);

dc_context *dc_context_new(void);
void dc_context_free(dc_context *context);
void dc_context_set_monitor(dc_context *context, dc_monitor monitor, void *data);

/* Why the last call that failed did so. Never null; valid until the context is next used. */
const char *dc_context_message(const dc_context *context);

/* Releases a string that the library returned through a char ** argument. */
void dc_string_free(char *string);

/* The release, as "major.minor.patch". */
const char *dc_version(void);

#ifdef __cplusplus
}
#endif

#endif
