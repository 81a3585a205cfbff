/* Reading the model, and writing results. */
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "cli.h"

static bool read_stream(char **bytes, size_t *size, FILE *stream)
{
    for (size_t capacity = BUFSIZ;; capacity *= 2) {
        char *larger = realloc(*bytes, capacity);
        if (larger == NULL)
            return false;
        *bytes = larger;
        *size += fread(*bytes + *size, 1, capacity - *size, stream);
        if (*size < capacity)
            return !ferror(stream);
    }
}

dc_status load_file(char **bytes, size_t *size, invocation *call, const char *path)
{
    *bytes = NULL;
    *size = 0;
    FILE *stream = strcmp(path, "-") == 0 ? stdin : fopen(path, "rb");
    dc_status status = DC_OK;
    if (stream == NULL || !read_stream(bytes, size, stream))
        status = complain(call, "cannot read %s: %s", path, strerror(errno));
    if (stream != NULL && stream != stdin)
        fclose(stream);
    return status;
}

dc_status load_model(dc_model **model, invocation *call, dc_context *context)
{
    const command *which = call->command;
    const char *e = option_value(call, "-E"), *a = option_value(call, "-A");
    if (e != NULL && a == NULL)
        return complain(call, "-E needs -A as well");
    if (a != NULL && call->operand_count > which->leading)
        return complain(call, "give either a model or -E and -A, not both");
    if (call->operand_count < which->leading + (a == NULL))
        return complain(call, "usage: daecert %s %s [OPTIONS]", which->name, which->operands);
    if (a != NULL && call->settings[0] != NULL)
        return complain(call, "--set %s: matrices have no parameters", call->settings[0]);
    if (a != NULL)
        return dc_model_read_matrices(model, e, a, context);

    const char *path = call->operands[which->leading];
    if (strcmp(path, "-") != 0)
        return dc_model_read(model, path, call->settings, context);
    char *text;
    size_t size;
    dc_status status = load_file(&text, &size, call, path);
    if (status == DC_OK)
        status = dc_model_parse(model, "<stdin>", text, size, call->settings, context);
    free(text);
    return status;
}

void print_result(char *text)
{
    clear_progress();
    if (text != NULL)
        fputs(text, stdout);
    dc_string_free(text);
}

static bool write_and_close(FILE *stream, const char *text)
{
    bool written = stream != NULL && fputs(text, stream) >= 0;
    return stream != NULL && fclose(stream) == 0 && written;
}

/* Writes beside the file, then renames, which is atomic. */
static bool replace_file(const char *path, const char *text, mode_t mode)
{
    size_t size = strlen(path) + sizeof ".XXXXXX";
    char *draft = malloc(size);
    if (draft == NULL)
        return false;
    snprintf(draft, size, "%s.XXXXXX", path);
    int descriptor = mkstemp(draft);
    bool done = descriptor >= 0 && write_and_close(fdopen(descriptor, "wb"), text) &&
                chmod(draft, mode) == 0 && rename(draft, path) == 0;
    int reason = errno;
    if (descriptor >= 0 && !done)
        remove(draft);
    free(draft);
    errno = reason;
    return done;
}

static bool save(const char *path, const char *text)
{
    struct stat old;
    if (stat(path, &old) != 0) {
        mode_t mask = umask(0);
        umask(mask);
        return replace_file(path, text, 0666 & ~mask);
    }
    if (!S_ISREG(old.st_mode))
        return write_and_close(fopen(path, "wb"), text);
    char *target = realpath(path, NULL);
    bool done = target != NULL && replace_file(target, text, old.st_mode & 0777);
    free(target);
    return done;
}

dc_status save_result(invocation *call, const char *path, char *text)
{
    if (strcmp(path, "-") == 0) {
        print_result(text);
        return DC_OK;
    }
    dc_status status =
        save(path, text) ? DC_OK : complain(call, "cannot write %s: %s", path, strerror(errno));
    dc_string_free(text);
    return status;
}
