/* Sockets between processes of this machine. No child inherits one, and a failure leaves its cause in errno.
 */
#pragma once

#include "base/system/process.h"

#include <stddef.h>

typedef intptr_t Socket;

enum { NO_SOCKET = -1 };

/* On the loopback address; `wanted` is 0 for any port. It gives the port that it got. */
Socket socket_listen(int wanted, int *port);

/* Two ends of one connection. The second can send megabytes ahead, if the system grants that. */
bool socket_pair(Socket ends[2]);
void socket_close(Socket socket);

/* Ends the connection, and wakes any thread that is waiting on it. */
void socket_cut(Socket socket);

/* Reading or writing fails after so long a wait. */
bool socket_set_patience(Socket socket, int seconds);

/* These fail unless all of the bytes pass. */
bool socket_write(Socket socket, const void *bytes, size_t count);
bool socket_read(Socket socket, void *bytes, size_t count);

/* Gives what has come, once anything has, or 0 at the end. It gives -1 if the other end of `reader` closes
 * first. */
ptrdiff_t socket_read_for(Socket socket, Socket reader, void *bytes, size_t room);

/* Waits for so long, unless bytes or the end come first, and returns whether they did. */
bool socket_await(Socket socket, double seconds);

/* A channel carries sockets to a child, which has its first end as standard input. */
bool channel_open(int ends[2]);
bool socket_hand_over(int channel, const Process *child, Socket socket);

/* In the child. NO_SOCKET once the channel has closed. */
Socket socket_take_over(void);
