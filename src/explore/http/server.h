/* The explorer's server, on the loopback address alone. */
#pragma once

#include "explore/http/following.h"

typedef struct Server Server;

/* `port` is 0 for a free one, and `bytes` of memory 0 for what is free. It serves on threads of its own. Stop
 * it even on failure. */
bool server_start(Server **server, SceneOrigin origin, int port, double bytes, Error *error);

typedef struct {
    char text[80];
} Address;

int server_port(const Server *server);
Address server_address(const Server *server);

/* Starts the user's browser, if there is a screen for it. Returns whether it did. */
bool server_open_browser(Server *server);

/* `tell` gets the path of each finished file that no browser has fetched, and that is therefore kept. */
void server_stop(Server *server, void (*tell)(const char *path));
