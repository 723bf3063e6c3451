/* The least that a WebSocket server can do: one read and one write for each short frame. It does not even
 * check the handshake. */
#include <arpa/inet.h>
#include <netinet/tcp.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <sys/epoll.h>
#include <unistd.h>

enum { MOST_EVENTS = 64, HEAD = 6 };

static bool echo(int fd) {
  static const char UPGRADE[] = "HTTP/1.1 101 Switching Protocols\r\n\r\n";
  static uint8_t in[1 << 16], out[1 << 16];
  ssize_t size = read(fd, in, sizeof in), used = 0;
  if (size <= 0) return false;
  if (in[0] == 'G') return write(fd, UPGRADE, sizeof UPGRADE - 1) > 0;
  for (const uint8_t *frame = in; frame + HEAD <= in + size; frame += HEAD + (frame[1] & 0x7f)) {
    int length = frame[1] & 0x7f;
    if (frame + HEAD + length > in + size) return false;
    out[used++] = frame[0];
    out[used++] = (uint8_t)length;
    for (int i = 0; i < length; i++) out[used++] = frame[HEAD + i] ^ frame[2 + i % 4];
  }
  return send(fd, out, (size_t)used, MSG_NOSIGNAL) == used;
}

static void watch(int poller, int fd) {
  setsockopt(fd, IPPROTO_TCP, TCP_NODELAY, &(int){1}, sizeof(int));
  epoll_ctl(poller, EPOLL_CTL_ADD, fd, &(struct epoll_event){.events = EPOLLIN, .data.fd = fd});
}

int main(void) {
  struct sockaddr_in address = {.sin_family = AF_INET, .sin_addr.s_addr = htonl(INADDR_LOOPBACK)};
  int listener = socket(AF_INET, SOCK_STREAM, 0), poller = epoll_create1(0);
  if (bind(listener, (struct sockaddr *)&address, sizeof address) || listen(listener, MOST_EVENTS) ||
      getsockname(listener, (struct sockaddr *)&address, &(socklen_t){sizeof address}))
    return 1;
  dprintf(STDOUT_FILENO, "listening on http://127.0.0.1:%d\n", ntohs(address.sin_port));
  watch(poller, listener);
  for (struct epoll_event events[MOST_EVENTS];;)
    for (int left = epoll_wait(poller, events, MOST_EVENTS, -1); left-- > 0;) {
      int fd = events[left].data.fd;
      if (fd == listener)
        watch(poller, accept(listener, NULL, NULL));
      else if (!echo(fd))
        close(fd);
    }
}
