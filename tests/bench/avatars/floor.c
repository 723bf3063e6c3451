/* The least that a server could do for `footfall bots`: sixty times a second it reads whatever has come, and
 * writes a ready-made state of the given size to a third of them. It parses and simulates nothing. */
#include <arpa/inet.h>
#include <netinet/tcp.h>
#include <signal.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/epoll.h>
#include <time.h>
#include <unistd.h>

enum { MAX_FD = 16384, HEAD = 4, MIN_FRAME = HEAD + 58, MAX_FRAME = 65535, BILLION = 1000000000 };
typedef enum { ABSENT, ACCEPTED, UPGRADED, JOINED } stage;

static stage stages[MAX_FD];
static struct epoll_event events[MAX_FD];

static void put(int fd, const void *bytes, size_t size) {
  if (write(fd, bytes, size) != (ssize_t)size) shutdown(fd, SHUT_RDWR);
}

static void take(int fd) {
  static const char UPGRADE[] = "HTTP/1.1 101 Switching Protocols\r\n\r\n";
  static const char WELCOME[] = "\x81\x12{\"type\":\"welcome\"}";
  char bytes[4096];
  if (read(fd, bytes, sizeof bytes) <= 0) {
    stages[fd] = ABSENT;
    close(fd);
  } else if (stages[fd] == ACCEPTED) {
    stages[fd] = UPGRADED;
    put(fd, UPGRADE, sizeof UPGRADE - 1);
  } else if (stages[fd] == UPGRADED) {
    stages[fd] = JOINED;
    put(fd, WELCOME, sizeof WELCOME - 1);
  }
}

static void accept_all(int listener, int poller) {
  for (int fd; (fd = accept4(listener, NULL, NULL, SOCK_NONBLOCK)) >= 0 && fd < MAX_FD;) {
    stages[fd] = ACCEPTED;
    setsockopt(fd, IPPROTO_TCP, TCP_NODELAY, &(int){1}, sizeof(int));
    epoll_ctl(poller, EPOLL_CTL_ADD, fd, &(struct epoll_event){.events = EPOLLIN, .data.fd = fd});
  }
}

static int listen_on_loopback(void) {
  struct sockaddr_in address = {.sin_family = AF_INET, .sin_addr.s_addr = htonl(INADDR_LOOPBACK)};
  int listener = socket(AF_INET, SOCK_STREAM | SOCK_NONBLOCK, 0);
  if (bind(listener, (struct sockaddr *)&address, sizeof address) || listen(listener, SOMAXCONN) ||
      getsockname(listener, (struct sockaddr *)&address, &(socklen_t){sizeof address})) {
    perror("floor");
    exit(EXIT_FAILURE);
  }
  printf("listening on http://127.0.0.1:%d\n", ntohs(address.sin_port));
  fflush(stdout);
  return listener;
}

int main(int argc, char **argv) {
  long size = argc == 2 ? strtol(argv[1], NULL, 10) : 0;
  if (size < MIN_FRAME || size > MAX_FRAME) {
    fprintf(stderr, "Usage: floor FRAME_BYTES (%d to %d)\n", MIN_FRAME, MAX_FRAME);
    return 2;
  }
  static uint8_t frame[MAX_FRAME];
  memcpy(frame, (uint8_t[]){0x82, 126, (uint8_t)((size - HEAD) >> 8), (uint8_t)(size - HEAD), 1}, HEAD + 1);
  signal(SIGPIPE, SIG_IGN);
  int listener = listen_on_loopback(), poller = epoll_create1(0);
  struct timespec due;
  clock_gettime(CLOCK_MONOTONIC, &due);
  for (uint32_t tick = 0;; tick++) {
    due.tv_nsec += BILLION / 60;
    due.tv_sec += due.tv_nsec / BILLION;
    due.tv_nsec %= BILLION;
    clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &due, NULL);
    accept_all(listener, poller);
    int ready = epoll_wait(poller, events, MAX_FD, 0);
    for (int i = 0; i < ready; i++) take(events[i].data.fd);
    memcpy(frame + HEAD + 2, &tick, sizeof tick);
    for (int fd = (int)(tick % 3); fd < MAX_FD; fd += 3)
      if (stages[fd] == JOINED) put(fd, frame, (size_t)size);
  }
}
