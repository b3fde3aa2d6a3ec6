/* Who may use the server. Other users of the machine lack the token, and other sites fail on Host or Origin.
 */
#pragma once

#include "base/error.h"

enum { SECRET_DIGITS = 32 };

typedef struct {
    char text[SECRET_DIGITS + 1];
} Secret;

bool secret_draw(Secret *secret, Error *error);

/* The rest of a path such as /SECRET/rest, or NULL. The time that it takes tells nothing of the secret. */
const char *path_after_secret(const char *path, const Secret *secret);

/* The port is not looked at, because a tunnel may have another at its near end. */
bool is_loopback_host(const char *host);

/* A browser names the origin of every request that another site could make to any effect. */
bool is_own_origin(const char *origin, const char *host);
