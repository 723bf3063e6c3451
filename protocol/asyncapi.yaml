asyncapi: 3.0.0
info:
  title: Footfall stream
  version: '1'
  license: { name: GPL-3.0-or-later }
  description: >
    One WebSocket for each avatar. With no subprotocol, every message is JSON text with a `type`. With
    `footfall.v1.binary`, states and map patches come as binary messages and inputs may go as such
    (docs/binary-protocol.md); every message here stays valid. Operations are named from the server's side.
defaultContentType: application/json

servers:
  local:
    host: 127.0.0.1:8080
    protocol: ws

channels:
  stream:
    address: /api/v1/worlds/{name}/stream
    description: >
      Closes with 1001 (the server is stopping), 1007 (text that is not UTF-8), 1009 (a message over the
      limit), 1011 (a fault of the server's), 4400 (no join in time), 4401 (bad token), 4403 (invite revoked, or
      role too low), 4404 (no such world), 4409 (resumed elsewhere), 4422 (a bad field in the join) or 4429
      (world full). Do not reconnect after a code from 4400.
    parameters:
      name: { description: The world's name }
    messages:
      join: { $ref: '#/components/messages/join' }
      input: { $ref: '#/components/messages/input' }
      watch: { $ref: '#/components/messages/watch' }
      ping: { $ref: '#/components/messages/ping' }
      request: { $ref: '#/components/messages/request' }
      welcome: { $ref: '#/components/messages/welcome' }
      state: { $ref: '#/components/messages/state' }
      world: { $ref: '#/components/messages/world' }
      map: { $ref: '#/components/messages/map' }
      contact: { $ref: '#/components/messages/contact' }
      pong: { $ref: '#/components/messages/pong' }
      response: { $ref: '#/components/messages/response' }
      error: { $ref: '#/components/messages/error' }

operations:
  fromClient:
    action: receive
    channel: { $ref: '#/channels/stream' }
    messages:
      - $ref: '#/channels/stream/messages/join'
      - $ref: '#/channels/stream/messages/input'
      - $ref: '#/channels/stream/messages/watch'
      - $ref: '#/channels/stream/messages/ping'
      - $ref: '#/channels/stream/messages/request'
  toClient:
    action: send
    channel: { $ref: '#/channels/stream' }
    messages:
      - $ref: '#/channels/stream/messages/welcome'
      - $ref: '#/channels/stream/messages/state'
      - $ref: '#/channels/stream/messages/world'
      - $ref: '#/channels/stream/messages/map'
      - $ref: '#/channels/stream/messages/contact'
      - $ref: '#/channels/stream/messages/pong'
      - $ref: '#/channels/stream/messages/response'
      - $ref: '#/channels/stream/messages/error'

components:
  messages:
    join:
      summary: The first message, due within 10 s
      payload:
        type: object
        required: [type, token, name]
        properties:
          type: { const: join }
          token: { type: string }
          name: { type: string, minLength: 1, maxLength: 64 }
          position: { $ref: 'openapi.yaml#/components/schemas/Vector', description: In place of the spawn; needs an editor }
          resume:
            type: string
            description: >
              From an earlier welcome. Within an hour, and across restarts, it brings back the same avatar
              where it was. An unknown one joins afresh.

    input:
      summary: What the avatar tries to do. It holds until the next input or for 0.5 s, unless it has `ticks`
      payload:
        type: object
        required: [type]
        properties:
          type: { const: input }
          seq: { type: integer, minimum: 0, maximum: 4294967295 }
          move:
            type: array
            items: { type: number }
            minItems: 2
            maxItems: 2
            description: Along the world's X and Z; cut to length 1 if longer
          run: { type: boolean }
          jump: { type: boolean }
          yaw: { type: number, description: Radians about +Y; 0 faces -Z. It does not turn `move` }
          ticks:
            type: integer
            minimum: 0
            maximum: 255
            description: >
              Unless 0, queues the input to last exactly this many ticks, with `seq` numbering the last of them. The
              queue holds 2 s and runs no faster than real time.

    watch:
      summary: Chooses what else the client is told
      payload:
        type: object
        required: [type]
        properties:
          type: { const: watch }
          contacts: { enum: [all, own, none], description: At first `all` for JSON and `own` for binary }
          maps: { type: boolean, description: At first true }

    ping:
      summary: Asks for a pong
      payload:
        type: object
        required: [type]
        properties:
          type: { const: ping }
          time: { type: number }

    request:
      summary: Calls one of this world's JSON routes (openapi.yaml) with the role of the join's token
      payload:
        type: object
        required: [type, id, method, path]
        properties:
          type: { const: request }
          id: { type: [string, number] }
          method: { enum: [GET, POST, PATCH, DELETE] }
          path: { type: string, description: As after /api/v1; may have a query, examples: [/worlds/demo/stats] }
          body: {}
          if_match: { type: string }

    welcome:
      summary: The avatar has a place. Everything is then sent anew, so drop what you held
      payload:
        type: object
        required: [type, avatar, resume, tick_rate, role, name, resumed, world]
        properties:
          type: { const: welcome }
          avatar: { type: string, description: Its id }
          resume: { type: string, description: A secret for a later join }
          tick_rate: { type: integer }
          role: { $ref: 'openapi.yaml#/components/schemas/Role' }
          name: { type: string }
          resumed: { type: boolean }
          world: { $ref: 'openapi.yaml#/components/schemas/World' }

    state:
      summary: Every third tick. A client that has not read the last is skipped, and gets the changes later
      payload:
        type: object
        required: [type, tick, ack, you, entities, gone]
        properties:
          type: { const: state }
          tick: { type: integer }
          ack: { type: integer, description: The `seq` of the last input or queued tick that was taken }
          you:
            type: object
            required: [position, velocity, grounded, support]
            properties:
              position: { $ref: 'openapi.yaml#/components/schemas/Vector', description: Of the feet }
              velocity: { $ref: 'openapi.yaml#/components/schemas/Vector' }
              grounded: { type: boolean }
              support: { type: number, description: The height last stood on; prediction needs it }
          entities:
            type: array
            description: What is new or changed, each in full; never your own avatar
            items:
              oneOf:
                - $ref: '#/components/schemas/AvatarEntity'
                - $ref: '#/components/schemas/ObjectEntity'
          gone: { type: array, items: { type: string }, description: Ids of what left or went out of range }

    world:
      summary: The world's settings have changed
      payload:
        type: object
        required: [type, world]
        properties:
          type: { const: world }
          world: { $ref: 'openapi.yaml#/components/schemas/World' }

    map:
      summary: For each learned object, at the join and whenever its map changes
      payload:
        allOf:
          - $ref: 'openapi.yaml#/components/schemas/Map'
          - required: [type]
            properties:
              type: { const: map }

    contact:
      summary: A contact as it is logged; at most 32 with each state
      payload:
        allOf:
          - $ref: 'openapi.yaml#/components/schemas/Contact'
          - required: [type]
            properties:
              type: { const: contact }
              skipped: { type: integer, description: How many before this one were logged but not sent }

    pong:
      summary: Answers a ping at once
      payload:
        type: object
        required: [type, tick]
        properties:
          type: { const: pong }
          time: { description: The ping's }
          tick: { type: integer }

    response:
      summary: Answers a request; not always in the order asked
      payload:
        type: object
        required: [type, id, status, body]
        properties:
          type: { const: response }
          id: { type: [string, number] }
          status: { type: integer }
          body: { description: As over REST; null where that has none }
          etag: { type: string }

    error:
      summary: A message was refused, or the socket is about to close
      payload:
        type: object
        required: [type, status, detail]
        properties:
          type: { const: error }
          status: { type: integer, description: The nearest HTTP status }
          detail: { type: string }

  schemas:
    AvatarEntity:
      type: object
      required: [id, kind, name, position, yaw, grounded, moving]
      properties:
        id: { type: string }
        kind: { const: avatar }
        name: { type: string }
        position: { $ref: 'openapi.yaml#/components/schemas/Vector' }
        yaw: { type: number }
        grounded: { type: boolean }
        moving: { type: boolean }

    ObjectEntity:
      allOf:
        - $ref: 'openapi.yaml#/components/schemas/Object'
        - required: [kind]
          properties:
            kind: { const: object }
