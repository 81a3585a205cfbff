/* The words of the model language. */
#ifndef DC_READ_TOKENS_H
#define DC_READ_TOKENS_H

#include "read/source.h"

/* Any other token has its character as its kind: one of + - * / ^ ' = , ; ( ) [ ]. A ; only ends
   a row of a matrix, and stands for a line break there too. A , also stands for the space between
   two entries, and then has the length 0. */
enum {
    DC_TOKEN_END = 256, /* of a statement */
    DC_TOKEN_NAME,
    DC_TOKEN_NUMBER,
    DC_TOKEN_STRING /* with its quotation marks */
};

typedef struct {
    const char *start;
    int length, kind;
} dc_token;

/* The arguments of "%.*s" that show a token, or the start of a very long one. */
#define DC_SHOWN(token) FLINT_MIN((token)->length, 80), (token)->start

/* A source and its tokens. Brackets are balanced, and the last token is a DC_TOKEN_END. */
typedef struct {
    dc_source source;
    dc_token *tokens;
    slong count;
} dc_script;

/* The script must be cleared whatever the status. */
dc_status dc_script_init(dc_script *script, const char *name, const char *bytes, size_t size,
                         dc_context *context);
void dc_script_clear(dc_script *script);

bool dc_token_is(const dc_token *token, const char *name);

#endif
