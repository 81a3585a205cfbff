/* Options and operands, in any order. */
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "cli.h"

static const option common_options[] = {
    {"--json", NULL, "write JSON"},
    {"--set", "NAME=VALUE", "override a parameter; may be repeated"},
    {"-E", "FILE", "in place of MODEL: the matrix E (by default the identity)"},
    {"-A", "FILE", "in place of MODEL: the matrix A; Matrix Market, CSV or plain text"},
    {"--help", NULL, "show this help"},
    {NULL, NULL, NULL},
};

dc_status complain(invocation *call, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    clear_progress();
    fputs("daecert: ", stderr);
    vfprintf(stderr, format, arguments);
    fputs("\n", stderr);
    va_end(arguments);
    call->complained = true;
    return DC_BAD_INPUT;
}

static const option *find_option(const option *list, const char *word, size_t length)
{
    for (; list != NULL && list->name != NULL; list++)
        if (strlen(list->name) == length && strncmp(list->name, word, length) == 0)
            return list;
    return NULL;
}

const char *option_value(const invocation *call, const char *name)
{
    for (int i = 0; i < call->given_count; i++)
        if (strcmp(call->given[i]->name, name) == 0)
            return call->values[i];
    return NULL;
}

dc_format output_format(const invocation *call)
{
    return option_value(call, "--json") != NULL ? DC_FORMAT_JSON : DC_FORMAT_TEXT;
}

static dc_status record(invocation *call, const option *which, const char *value)
{
    if (strcmp(which->name, "--set") == 0) {
        const char **end = call->settings;
        while (*end != NULL)
            end++;
        *end = value;
    } else if (option_value(call, which->name) == NULL) {
        call->given[call->given_count] = which;
        call->values[call->given_count++] = value;
    } else if (which->value != NULL) {
        return complain(call, "%s is given twice", which->name);
    }
    return DC_OK;
}

/* Takes the option at *position, and its value from after '=' or from the next word. */
static dc_status take_option(invocation *call, int count, char **words, int *position)
{
    const char *word = strcmp(words[*position], "-h") == 0 ? "--help" : words[*position];
    size_t length = strcspn(word, "=");
    const option *which = find_option(call->command->options, word, length);
    if (which == NULL)
        which = find_option(common_options, word, length);
    if (which == NULL)
        return complain(call, "%s has no option %.*s; 'daecert %s --help' lists them",
                        call->command->name, (int)length, word, call->command->name);

    if (which->value == NULL)
        return word[length] == '=' ? complain(call, "%s takes no value", which->name)
                                   : record(call, which, "");
    if (word[length] == '=')
        return record(call, which, word + length + 1);
    if (++*position == count)
        return complain(call, "%s needs a value: %s %s", which->name, which->name, which->value);
    return record(call, which, words[*position]);
}

dc_status parse_arguments(invocation *call, int count, char **words)
{
    call->settings = calloc((size_t)count + 1, sizeof *call->settings);
    if (call->settings == NULL)
        return complain(call, "out of memory");

    const command *which = call->command;
    bool options_ended = false;
    dc_status status = DC_OK;
    for (int i = 0; i < count && status == DC_OK; i++) {
        if (!options_ended && strcmp(words[i], "--") == 0)
            options_ended = true;
        else if (!options_ended && words[i][0] == '-' && words[i][1] != '\0')
            status = take_option(call, count, words, &i);
        else if (call->operand_count <= which->leading)
            call->operands[call->operand_count++] = words[i];
        else
            status = complain(call, "unexpected '%s'; usage: daecert %s %s [OPTIONS]", words[i],
                              which->name, which->operands);
    }
    return status;
}

static void print_options(const option *list)
{
    enum {
        COLUMN = 24
    };
    for (; list != NULL && list->name != NULL; list++) {
        int used = printf("  %s %s", list->name, list->value != NULL ? list->value : "");
        printf("%*s%s\n", used < COLUMN ? COLUMN - used : 1, "", list->help);
    }
}

void print_help(const command *which)
{
    printf("usage: daecert %s %s [OPTIONS]\n\n%s: %s.\n", which->name, which->operands, which->name,
           which->summary);
    printf("MODEL is a .dae file, a MATLAB .mat file, or - for standard input.\n\n");
    print_options(which->options);
    print_options(common_options);
}
