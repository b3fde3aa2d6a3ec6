/* The kinds of reply that the server gives. Each returns what libmicrohttpd wants of a handler. */
#pragma once

#include "base/system/sockets.h"
#include "explore/messages/json.h"

#include <microhttpd.h>

typedef struct MHD_Connection Connection;
typedef enum MHD_Result Replied;

/* It takes the value over. NULL stands for a lack of memory. */
Replied reply_json(Connection *connection, unsigned status, json_t *value);

/* As {"error": words}. */
Replied reply_refusal(Connection *connection, unsigned status, const char *words);
Replied reply_error(Connection *connection, const Error *error);

/* A name that is not among the page's files is not found. */
Replied reply_page_file(Connection *connection, unsigned status, const char *name);

Replied reply_redirect(Connection *connection, const char *path);

/* These take the descriptor over. A stream is closed as soon as the browser has gone. */
Replied reply_download(Connection *connection, int file, int64_t from, int64_t most);
Replied reply_stream(Connection *connection, Socket socket);
