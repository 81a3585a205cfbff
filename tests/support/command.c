#include "support/command.h"

#include <stdlib.h>
#include <sys/wait.h>

#include "base/text.h"
#include "support/suite.h"

char *read_file(const char *name)
{
    FILE *file = fopen(name, "rb");
    ck_assert_msg(file != NULL, "cannot open %s", name);
    dc_text text = {0};
    char buffer[BUFSIZ];
    for (size_t size; (size = fread(buffer, 1, sizeof buffer, file)) > 0;)
        dc_text_bytes(&text, buffer, size);
    ck_assert_int_eq(fclose(file), 0);
    char *copy = strdup(dc_text_view(&text));
    dc_text_clear(&text);
    return copy;
}

run_result run_command(const char *arguments)
{
    char *line = dc_string_printf("'%s' >.out 2>.err %s", COMMAND_PATH, arguments);
    int status = system(line);
    dc_string_free(line);
    return (run_result){WIFEXITED(status) ? WEXITSTATUS(status) : -1, read_file(".out"),
                        read_file(".err")};
}

void run_clear(run_result *result)
{
    free(result->out);
    free(result->err);
}

json_t *run_json(const char *arguments, int exit_code)
{
    char *line = dc_string_printf("%s --json", arguments);
    run_result result = run_command(line);
    ck_assert_msg(result.exit_code == exit_code, "%s: exit %d: %.2000s", line, result.exit_code,
                  result.err);
    json_t *json = json_loads(result.out, JSON_REJECT_DUPLICATES, NULL);
    ck_assert_msg(json != NULL, "%s printed no JSON: %.2000s", line, result.out);
    run_clear(&result);
    dc_string_free(line);
    return json;
}
