#include "server/cluster/bus.h"

#include <nats/nats.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <uv.h>

#include "server/base/alloc.h"
#include "server/base/log.h"

#define OFFERS "footfall.offers"

enum { QUICK_MILLISECONDS = 1000, SLOW_MILLISECONDS = 5000, PAUSE_MILLISECONDS = 100, SMALL_SIZE = 64 << 10 };
enum { MOST_SERVERS = 16, OFFER_MILLISECONDS = 250 };
static const int64_t NANOSECONDS_A_MILLISECOND = 1000000;

struct ff_bus {
  natsConnection *connection;
  jsCtx *jetstream;
  natsSubscription *offers;
  atomic_bool connected;
};

ff_topic ff_topic_of(const char *stream, const char *prefix, const char *world) {
  ff_topic topic = {.stream = stream};
  snprintf(topic.subject, sizeof topic.subject, "%s.%s", prefix, world);
  return topic;
}

bool ff_bus_may_retry(uint64_t *since) {
  if (!*since) *since = uv_hrtime();
  if (uv_hrtime() - *since > (uint64_t)(FF_BUS_PATIENCE_MILLISECONDS * NANOSECONDS_A_MILLISECOND))
    return false;
  uv_sleep(PAUSE_MILLISECONDS);
  return true;
}

bool ff_bus_fail(ff_error *error) {
  return FF_FAIL(error, 503, "The cluster's NATS servers do not answer. Try again in a moment.");
}

static void on_link_change(natsConnection *connection, void *context) {
  natsConnStatus status = natsConnection_Status(connection);
  if (status == NATS_CONN_STATUS_CLOSED) return;
  bool connected = status == NATS_CONN_STATUS_CONNECTED;
  if (atomic_exchange(&((ff_bus *)context)->connected, connected) != connected)
    ff_log_event(connected ? FF_LOG_INFO : FF_LOG_WARNING, NULL,
                 connected ? "Connected to NATS again." : "The connection to NATS was lost.");
}

static natsStatus dial(ff_bus *bus, const char *urls) {
  const char *servers[MOST_SERVERS];
  int count = 0;
  char *text = ff_strdup(urls), *rest = text;
  while (rest && count < MOST_SERVERS) servers[count++] = strsep(&rest, ",");
  natsOptions *options = NULL;
  natsStatus status = natsOptions_Create(&options);
  if (!status) status = natsOptions_SetServers(options, servers, count);
  if (!status) {
    natsOptions_SetName(options, "footfall");
    natsOptions_SetDisconnectedCB(options, on_link_change, bus);
    natsOptions_SetReconnectedCB(options, on_link_change, bus);
    const char *user = getenv("FOOTFALL_NATS_USER"), *password = getenv("FOOTFALL_NATS_PASSWORD");
    if (user && password) natsOptions_SetUserInfo(options, user, password);
    natsOptions_SetSendAsap(options, true);
    natsOptions_SetMaxReconnect(options, -1);
    natsOptions_SetReconnectWait(options, OFFER_MILLISECONDS);
    natsOptions_SetFailRequestsOnDisconnect(options, true);
    /* A server that hangs is left after three seconds. */
    natsOptions_SetPingInterval(options, QUICK_MILLISECONDS);
    natsOptions_SetMaxPingsOut(options, 3);
    status = natsConnection_Connect(&bus->connection, options);
  }
  natsOptions_Destroy(options);
  free(text);
  if (status) return status;
  return natsConnection_JetStream(&bus->jetstream, bus->connection, &(jsOptions){.Wait = QUICK_MILLISECONDS});
}

/* A key-value bucket is such a stream too, and is made here so that all three are made alike. */
static natsStatus ensure_stream(ff_bus *bus, jsStreamConfig config, unsigned replicas) {
  jsErrCode code = 0;
  jsStreamInfo *info = NULL;
  natsStatus status = js_GetStreamInfo(&info, bus->jetstream, config.Name, NULL, &code);
  jsStreamInfo_Destroy(info);
  if (status != NATS_NOT_FOUND) return status;
  config.Replicas = replicas;
  config.Storage = js_FileStorage;
  config.Discard = js_DiscardNew;
  config.AllowDirect = true;
  config.MaxConsumers = config.MaxMsgs = config.MaxBytes = config.MaxMsgSize = -1;
  status = js_AddStream(NULL, bus->jetstream, &config, &(jsOptions){.Wait = SLOW_MILLISECONDS}, &code);
  if (code != JSStreamReplicasNotSupportedErr) return status;
  config.Replicas = 1;
  ff_log_event(FF_LOG_WARNING, NULL, "NATS is one server alone, so %s has one copy.", config.Name);
  return js_AddStream(NULL, bus->jetstream, &config, &(jsOptions){.Wait = SLOW_MILLISECONDS}, &code);
}

static natsStatus ensure_streams(ff_bus *bus, unsigned replicas) {
  const jsStreamConfig streams[] = {
      {.Name = "KV_" FF_LEASE_BUCKET,
       .Subjects = (const char *[]){"$KV." FF_LEASE_BUCKET ".>"},
       .SubjectsLen = 1,
       .MaxMsgsPerSubject = 1,
       .AllowRollup = true,
       .DenyDelete = true,
       .MaxAge = FF_LEASE_MILLISECONDS * NANOSECONDS_A_MILLISECOND},
      {.Name = "KV_" FF_LISTING_BUCKET,
       .Subjects = (const char *[]){"$KV." FF_LISTING_BUCKET ".>"},
       .SubjectsLen = 1,
       .MaxMsgsPerSubject = 1,
       .AllowRollup = true,
       .DenyDelete = true},
      {.Name = FF_JOURNAL_STREAM,
       .Subjects = (const char *[]){"footfall.journal.*", "footfall.snapshot.*"},
       .SubjectsLen = 2,
       .MaxMsgsPerSubject = -1},
  };
  natsStatus status = NATS_OK;
  for (size_t i = 0; !status && i < FF_COUNT(streams); i++) status = ensure_stream(bus, streams[i], replicas);
  return status;
}

ff_bus *ff_bus_open(const char *urls, unsigned replicas, ff_error *error) {
  ff_bus *bus = FF_NEW(ff_bus);
  bus->connected = true;
  natsStatus status;
  uint64_t since = 0;
  while ((status = dial(bus, urls)) == NATS_NO_SERVER && ff_bus_may_retry(&since)) continue;
  /* The address is left out, since it may hold a password. */
  if (status)
    ff_error_set(error, 503, "Cannot connect to NATS: %s. Check --cluster, and that nats-server runs.",
                 natsStatus_GetText(status));
  since = 0;
  while (!error->status && ensure_streams(bus, replicas))
    if (!ff_bus_may_retry(&since))
      ff_error_set(error, 503,
                   "NATS cannot keep Footfall's streams: %.200s. It needs JetStream (nats-server -js), and "
                   "as many servers as --replicas.",
                   nats_GetLastError(NULL));
  if (!error->status && natsConnection_GetMaxPayload(bus->connection) < 2 * FF_BUS_PART_SIZE)
    ff_error_set(error, 503, "NATS takes only messages under 1 MiB. Raise its max_payload.");
  if (!error->status) return bus;
  ff_bus_close(bus);
  return NULL;
}

void ff_bus_close(ff_bus *bus) {
  ff_bus_ignore_offers(bus);
  jsCtx_Destroy(bus->jetstream);
  natsConnection_Destroy(bus->connection);
  nats_CloseAndWait(QUICK_MILLISECONDS);
  free(bus);
}

bool ff_bus_is_connected(const ff_bus *bus) { return bus->connected; }

ff_put_outcome ff_bus_put(ff_bus *bus, const ff_topic *topic, const ff_buffer *data, uint64_t *sequence) {
  jsPubOptions options = {.MaxWait = data->size < SMALL_SIZE ? QUICK_MILLISECONDS : SLOW_MILLISECONDS,
                          .ExpectLastSubjectSeq = *sequence == FF_AFTER_ANY ? 0 : *sequence,
                          .ExpectNoMessage = *sequence == 0};
  jsPubAck *ack = NULL;
  jsErrCode code = 0;
  if (js_Publish(&ack, bus->jetstream, topic->subject, data->bytes, (int)data->size, &options, &code) ==
      NATS_OK) {
    *sequence = ack->Sequence;
    jsPubAck_Destroy(ack);
    return FF_PUT_STORED;
  }
  if (code == JSStreamWrongLastSequenceErr) return FF_PUT_OUTRUN;
  bool is_full = code == JSAccountResourcesExceededErr || code == JSInsufficientResourcesErr ||
                 code == JSStorageResourcesExceededErr || code == JSStreamStoreFailedErr;
  return is_full ? FF_PUT_NO_ROOM : FF_PUT_UNKNOWN;
}

static bool take_message(natsStatus status, natsMsg *message, ff_bus_message *out, ff_error *error) {
  ff_buffer_clear(&out->data);
  ff_buffer_text(&out->data, "");
  out->sequence = 0;
  if (status) return status == NATS_NOT_FOUND || ff_bus_fail(error);
  const char *dot = strrchr(natsMsg_GetSubject(message), '.');
  snprintf(out->world, sizeof out->world, "%s", dot ? dot + 1 : "");
  out->sequence = natsMsg_GetSequence(message);
  ff_buffer_add(&out->data, natsMsg_GetData(message), (size_t)natsMsg_GetDataLength(message));
  natsMsg_Destroy(message);
  return true;
}

bool ff_bus_last(ff_bus *bus, const ff_topic *topic, ff_bus_message *out, ff_error *error) {
  natsMsg *message = NULL;
  jsErrCode code = 0;
  natsStatus status = js_GetLastMsg(&message, bus->jetstream, topic->stream, topic->subject, NULL, &code);
  /* A missing stream is "not found" too, and must not pass for a missing world. */
  if (status == NATS_NOT_FOUND && code != JSNoMessageFoundErr) status = NATS_ERR;
  return take_message(status, message, out, error);
}

bool ff_bus_newest(ff_bus *bus, const char *stream, uint64_t *sequence, ff_error *error) {
  jsStreamInfo *info = NULL;
  if (js_GetStreamInfo(&info, bus->jetstream, stream, NULL, NULL)) return ff_bus_fail(error);
  *sequence = info->State.LastSeq;
  jsStreamInfo_Destroy(info);
  return true;
}

bool ff_bus_peek(ff_bus *bus, const ff_topic *topic, ff_bus_message *out, ff_error *error) {
  natsMsg *message = NULL;
  jsDirectGetMsgOptions wanted = {.Sequence = out->sequence + 1, .NextBySubject = topic->subject};
  natsStatus status = js_DirectGetMsg(&message, bus->jetstream, topic->stream, NULL, &wanted);
  return take_message(status, message, out, error);
}

bool ff_bus_next(ff_bus *bus, const ff_topic *topic, ff_bus_message *out, ff_error *error) {
  uint64_t after = out->sequence, since = 0;
  do {
    out->sequence = after;
    if (ff_bus_peek(bus, topic, out, &(ff_error){0}) && out->sequence) return true;
  } while (ff_bus_may_retry(&since));
  return ff_bus_fail(error);
}

bool ff_bus_delete(ff_bus *bus, const char *stream, uint64_t sequence) {
  return js_DeleteMsg(bus->jetstream, stream, sequence, NULL, NULL) != NATS_TIMEOUT && bus->connected;
}

/* Never by JetStream's purge: a server of 2.9 that restarts replays one as a purge of the whole stream. */
void ff_bus_discard(ff_bus *bus, const ff_topic *topic, uint64_t before) {
  ff_bus_message message = {0};
  while (ff_bus_peek(bus, topic, &message, &(ff_error){0}) && message.sequence && message.sequence < before &&
         ff_bus_delete(bus, topic->stream, message.sequence))
    continue;
  ff_buffer_free(&message.data);
}

bool ff_bus_offer(ff_bus *bus, const char *world) {
  natsMsg *reply = NULL;
  natsStatus status =
      natsConnection_RequestString(&reply, bus->connection, OFFERS, world, QUICK_MILLISECONDS);
  natsMsg_Destroy(reply);
  return status != NATS_NO_RESPONDERS;
}

bool ff_bus_hear_offer(ff_bus *bus, char world[65]) {
  if (!bus->offers) natsConnection_QueueSubscribeSync(&bus->offers, bus->connection, OFFERS, "nodes");
  natsMsg *offer = NULL;
  natsStatus status = natsSubscription_NextMsg(&offer, bus->offers, OFFER_MILLISECONDS);
  if (status && status != NATS_TIMEOUT) uv_sleep(OFFER_MILLISECONDS);
  if (status) return false;
  snprintf(world, 65, "%.*s", natsMsg_GetDataLength(offer), natsMsg_GetData(offer));
  if (natsMsg_GetReply(offer))
    natsConnection_PublishString(bus->connection, natsMsg_GetReply(offer), "heard");
  natsMsg_Destroy(offer);
  return true;
}

void ff_bus_ignore_offers(ff_bus *bus) {
  natsSubscription_Destroy(bus->offers);
  bus->offers = NULL;
}
