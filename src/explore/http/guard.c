#include "explore/http/guard.h"

#include "base/system/machine.h"

#include <errno.h>
#include <stdint.h>
#include <string.h>
#include <strings.h>

bool secret_draw(Secret *secret, Error *error) {
    uint8_t bytes[SECRET_DIGITS];
    if (!random_bytes(bytes, sizeof bytes))
        return fail(error, "cannot draw a random token: %s", strerror(errno));
    *secret = (Secret){""};
    for (size_t k = 0; k < SECRET_DIGITS; k++) secret->text[k] = "0123456789abcdef"[bytes[k] % 16];
    return true;
}

const char *path_after_secret(const char *path, const Secret *secret) {
    if (strlen(path) < SECRET_DIGITS + 2 || path[0] != '/' || path[SECRET_DIGITS + 1] != '/') return NULL;
    volatile unsigned difference = 0;
    for (size_t k = 0; k < SECRET_DIGITS; k++) difference |= (uint8_t)(path[k + 1] ^ secret->text[k]);
    return difference ? NULL : path + SECRET_DIGITS + 2;
}

bool is_loopback_host(const char *host) {
    static const char *const names[] = {"127.0.0.1", "localhost", "[::1]"};
    for (size_t k = 0; host && k < COUNT_OF(names); k++) {
        if (strncasecmp(host, names[k], strlen(names[k])) != 0) continue;
        const char *port = host + strlen(names[k]);
        return !*port || (*port == ':' && !port[1 + strspn(port + 1, "0123456789")]);
    }
    return false;
}

bool is_own_origin(const char *origin, const char *host) {
    static const char SCHEME[] = "http://";
    return !origin ||
           (strncmp(origin, SCHEME, strlen(SCHEME)) == 0 && strcasecmp(origin + strlen(SCHEME), host) == 0);
}
