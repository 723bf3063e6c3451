/* A libwebsockets context on our loop. It never listens or serves HTTP: it only adopts sockets. */
#include "server/net/ws_hub.h"

#include <netinet/tcp.h>
#include <stdlib.h>
#include <unistd.h>

#include "server/base/alloc.h"
#include "server/net/process.h"
#include "server/net/upgrade.h"

enum {
  CHECK_MS = 250,
  HANDSHAKE_MS = 10000,
  STOP_MS = 1000,
  READ_SIZE = 1024, /* also allocated for each socket; larger messages arrive in pieces */
  WRITE_SIZE = 1 << 24,
  MAX_UNSENT = 16384,
};

static void on_check(uv_timer_t *timer) {
  ff_ws_hub *hub = timer->data;
  ff_ws *socket;
  LIST_FOREACH(socket, &hub->sockets, link) { ff_ws_check(socket, uv_now(hub->loop)); }
}

static void on_stop(uv_timer_t *timer) {
  ff_ws_hub *hub = timer->data;
  uv_close((uv_handle_t *)timer, NULL);
  lws_context_destroy(hub->context);
}

void ff_ws_hub_forget(ff_ws *socket) {
  ff_ws_hub *hub = socket->hub;
  if (socket->wsi) lws_set_opaque_user_data(socket->wsi, NULL);
  socket->phase = FF_WS_DROPPED;
  LIST_REMOVE(socket, link);
  hub->options.on_close(socket->user);
  ff_buffer_free(&socket->queue);
  ff_buffer_free(&socket->pieces);
  free(socket);

  if (!LIST_EMPTY(&hub->sockets) || uv_is_closing((uv_handle_t *)&hub->timer)) return;
  if (hub->closing)
    uv_timer_start(&hub->timer, on_stop, 0, 0);
  else
    uv_timer_stop(&hub->timer);
}

static struct lws_protocols protocol_named(const char *name) {
  return (struct lws_protocols){
      .name = name, .callback = ff_ws_on_event, .rx_buffer_size = READ_SIZE, .tx_packet_size = WRITE_SIZE};
}

ff_ws_hub *ff_ws_hub_new(uv_loop_t *loop, const ff_ws_options *options, ff_error *error) {
  static const lws_retry_bo_t no_pings_of_its_own = {0};
  ff_net_prepare_process();
  lws_set_log_level(0, NULL); /* it logs a harmless error for every socket adopted */
  ff_ws_hub *hub = FF_NEW(ff_ws_hub);
  hub->loop = loop;
  hub->options = *options;
  hub->protocols[0] = protocol_named("default");
  if (options->subprotocol) hub->protocols[1] = protocol_named(options->subprotocol);

  struct lws_context_creation_info info = {
      .port = CONTEXT_PORT_NO_LISTEN_SERVER,
      .protocols = hub->protocols,
      .options = LWS_SERVER_OPTION_LIBUV | LWS_SERVER_OPTION_EXPLICIT_VHOSTS,
      .foreign_loops = (void *[]){loop},
      .retry_and_idle_policy = &no_pings_of_its_own,
      .pcontext = &hub->context,
      .user = hub,
      .gid = -1,
      .uid = -1,
  };
  hub->context = lws_create_context(&info);
  if (hub->context) hub->vhost = lws_create_vhost(hub->context, &info);
  if (!hub->vhost) {
    ff_error_set(error, 500,
                 "libwebsockets did not start. Install its libuv plug-in (libwebsockets-evlib-uv).");
    if (!hub->context) free(hub); /* a context that exists still points into the hub */
    return NULL;
  }
  uv_timer_init(loop, &hub->timer);
  hub->timer.data = hub;
  return hub;
}

void ff_ws_hub_close(ff_ws_hub *hub) {
  if (hub->closing) return;
  hub->closing = true;
  ff_ws *socket;
  LIST_FOREACH(socket, &hub->sockets, link) {
    ff_ws_close(socket, LWS_CLOSE_STATUS_GOINGAWAY, "The server is stopping.");
  }
  uv_timer_start(&hub->timer, on_stop, LIST_EMPTY(&hub->sockets) ? 0 : STOP_MS, 0);
}

void ff_ws_hub_free(ff_ws_hub *hub) {
  if (!hub) return;
  /* On a loop that is not its own, libwebsockets may need a second call once its handles are closed. */
  if (hub->context) lws_context_destroy(hub->context);
  ff_buffer_free(&hub->frame);
  free(hub);
}

/* State that waits in the kernel goes stale there. Bounding only what is unsent, where the kernel can,
 * leaves a long fast link its full window. */
static void keep_send_queue_short(int fd) {
  int size = MAX_UNSENT;
  if (setsockopt(fd, IPPROTO_TCP, TCP_NOTSENT_LOWAT, &size, sizeof size) == 0) size *= 8;
  setsockopt(fd, SOL_SOCKET, SO_SNDBUF, &size, sizeof size);
}

void ff_ws_adopt(ff_ws_hub *hub, ff_upgrade upgrade, void *user) {
  if (hub->closing) {
    close(upgrade.fd);
    ff_buffer_free(&upgrade.handshake);
    hub->options.on_close(user);
    return;
  }
  ff_ws *socket = FF_NEW(ff_ws);
  *socket = (ff_ws){.hub = hub,
                    .user = user,
                    .max_message = hub->options.max_message,
                    .due_at = uv_now(hub->loop) + HANDSHAKE_MS};
  socket->subprotocol = ff_upgrade_choose(&upgrade, hub->options.subprotocol);
  if (LIST_EMPTY(&hub->sockets)) uv_timer_start(&hub->timer, on_check, CHECK_MS, CHECK_MS);
  LIST_INSERT_HEAD(&hub->sockets, socket, link);
  keep_send_queue_short(upgrade.fd);

  /* The socket may open, and even close, within this call; its first event claims `adopting`. */
  hub->adopting = socket;
  lws_adopt_socket_vhost_readbuf(hub->vhost, upgrade.fd, upgrade.handshake.bytes, upgrade.handshake.size);
  ff_buffer_free(&upgrade.handshake);
  if (hub->adopting) {
    hub->adopting = NULL;
    ff_ws_hub_forget(socket);
  }
}
