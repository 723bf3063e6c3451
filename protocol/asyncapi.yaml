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
      limit), 1011 (a fault of the server's), 4400 (no join in time), 4401 (bad token), 4403 (kicked, invite revoked
      or expired, or role too low), 4404 (no such world), 4409 (resumed elsewhere), 4422 (a bad field in the join)
      or 4429 (world full). Do not reconnect after a code from 4400.
    parameters:
      name: { description: The world's name }
    messages:
      join: { $ref: '#/components/messages/join' }
      input: { $ref: '#/components/messages/input' }
      watch: { $ref: '#/components/messages/watch' }
      ping: { $ref: '#/components/messages/ping' }
      request: { $ref: '#/components/messages/request' }
      use: { $ref: '#/components/messages/use' }
      grab: { $ref: '#/components/messages/grab' }
      release: { $ref: '#/components/messages/release' }
      drag: { $ref: '#/components/messages/drag' }
      drop: { $ref: '#/components/messages/drop' }
      present: { $ref: '#/components/messages/present' }
      view: { $ref: '#/components/messages/view' }
      point: { $ref: '#/components/messages/point' }
      welcome: { $ref: '#/components/messages/welcome' }
      state: { $ref: '#/components/messages/state' }
      world: { $ref: '#/components/messages/world' }
      map: { $ref: '#/components/messages/map' }
      contact: { $ref: '#/components/messages/contact' }
      pong: { $ref: '#/components/messages/pong' }
      response: { $ref: '#/components/messages/response' }
      error: { $ref: '#/components/messages/error' }
      carrying: { $ref: '#/components/messages/carrying' }
      othersDrag: { $ref: '#/components/messages/othersDrag' }
      othersDrop: { $ref: '#/components/messages/othersDrop' }
      presenter: { $ref: '#/components/messages/presenter' }
      othersView: { $ref: '#/components/messages/othersView' }
      othersPoint: { $ref: '#/components/messages/othersPoint' }
      item: { $ref: '#/components/messages/item' }
      console: { $ref: '#/components/messages/console' }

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
      - $ref: '#/channels/stream/messages/use'
      - $ref: '#/channels/stream/messages/grab'
      - $ref: '#/channels/stream/messages/release'
      - $ref: '#/channels/stream/messages/drag'
      - $ref: '#/channels/stream/messages/drop'
      - $ref: '#/channels/stream/messages/present'
      - $ref: '#/channels/stream/messages/view'
      - $ref: '#/channels/stream/messages/point'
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
      - $ref: '#/channels/stream/messages/carrying'
      - $ref: '#/channels/stream/messages/othersDrag'
      - $ref: '#/channels/stream/messages/othersDrop'
      - $ref: '#/channels/stream/messages/presenter'
      - $ref: '#/channels/stream/messages/othersView'
      - $ref: '#/channels/stream/messages/othersPoint'
      - $ref: '#/channels/stream/messages/item'
      - $ref: '#/channels/stream/messages/console'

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
      summary: >-
        Calls one of this world's JSON routes (openapi.yaml) with the role of the join's token. It waits
        for this socket's earlier requests other than GETs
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

    use:
      summary: Calls `onUse` in the script of an object within 4 m
      payload:
        type: object
        required: [type, object]
        properties:
          type: { const: use }
          object: { type: string }

    grab:
      summary: Picks up a body within 2.5 m and in sight, of up to 50 kg or jointed. Send it again for a new pitch
      payload:
        type: object
        required: [type, object]
        properties:
          type: { const: grab }
          object: { type: string }
          pitch: { type: number, minimum: -1.6, maximum: 1.6, description: Radians above level }

    release:
      summary: Lets go of what you carry
      payload:
        type: object
        required: [type]
        properties:
          type: { const: release }
          speed: { type: number, minimum: 0, maximum: 20, description: Throws it }

    drag:
      summary: An editor takes or keeps the hold on an object, and shows the others a pose. Nothing stored changes
      payload:
        type: object
        required: [type, object]
        properties:
          type: { const: drag }
          object: { type: string }
          position: { $ref: 'openapi.yaml#/components/schemas/Vector' }
          rotation: { $ref: 'openapi.yaml#/components/schemas/Rotation' }
          scale: { $ref: 'openapi.yaml#/components/schemas/Vector' }

    drop:
      summary: An editor gives up the hold
      payload:
        type: object
        required: [type]
        properties:
          type: { const: drop }
          object: { type: string }

    present:
      summary: An editor starts presenting, in place of anyone who is, or stops
      payload:
        type: object
        required: [type]
        properties:
          type: { const: present }
          on: { type: boolean, default: true }

    view:
      summary: What the presenter sees
      payload:
        type: object
        required: [type, position]
        properties:
          type: { const: view }
          position: { $ref: 'openapi.yaml#/components/schemas/Vector', description: Of the eye }
          yaw: { type: number }
          pitch: { type: number, minimum: -1.6, maximum: 1.6, description: Radians above level }
          section: { $ref: '#/components/schemas/Section' }

    point:
      summary: Where your laser pointer is; null switches it off
      payload:
        type: object
        required: [type, position]
        properties:
          type: { const: point }
          position: { oneOf: [$ref: 'openapi.yaml#/components/schemas/Vector', type: 'null'] }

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
              riding: { const: true, description: Present while the floor under you moves }
          entities:
            type: array
            description: What is new or changed, each in full; never your own avatar
            items:
              oneOf:
                - $ref: '#/components/schemas/AvatarEntity'
                - $ref: '#/components/schemas/ObjectEntity'
                - $ref: '#/components/schemas/BodyEntity'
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

    carrying:
      summary: What you carry has changed
      payload:
        type: object
        required: [type, object]
        properties:
          type: { const: carrying }
          object: { type: [string, 'null'] }

    othersDrag:
      summary: Someone else holds an object, and shows it here
      payload:
        type: object
        required: [type, who, name, object, position, rotation, scale]
        properties:
          type: { const: drag }
          who: { type: string, description: Their avatar's id }
          name: { type: string }
          object: { type: string }
          position: { $ref: 'openapi.yaml#/components/schemas/Vector' }
          rotation: { $ref: 'openapi.yaml#/components/schemas/Rotation' }
          scale: { $ref: 'openapi.yaml#/components/schemas/Vector' }

    othersDrop:
      summary: They have let go, left, or sent no `drag` for 10 s
      payload:
        type: object
        required: [type, who, name, object]
        properties:
          type: { const: drop }
          who: { type: string, description: Their avatar's id }
          name: { type: string }
          object: { type: string }

    presenter:
      summary: The presenter has changed; also after the welcome, if there is one
      payload:
        type: object
        required: [type, who, name]
        properties:
          type: { const: presenter }
          who: { type: [string, 'null'] }
          name: { type: [string, 'null'] }

    othersView:
      summary: What the presenter sees
      payload:
        type: object
        required: [type, who, name, position, yaw, pitch]
        properties:
          type: { const: view }
          who: { type: string, description: Their avatar's id }
          name: { type: string }
          position: { $ref: 'openapi.yaml#/components/schemas/Vector', description: Of the eye }
          yaw: { type: number }
          pitch: { type: number, minimum: -1.6, maximum: 1.6, description: Radians above level }
          section: { $ref: '#/components/schemas/Section' }

    othersPoint:
      summary: Someone else's laser pointer
      payload:
        type: object
        required: [type, who, name, position]
        properties:
          type: { const: point }
          who: { type: string, description: Their avatar's id }
          name: { type: string }
          position: { oneOf: [$ref: 'openapi.yaml#/components/schemas/Vector', type: 'null'] }

    item:
      summary: A note, viewpoint, tour or line of chat is new, changed or deleted
      payload:
        type: object
        required: [type, collection, id, item]
        properties:
          type: { const: item }
          collection: { enum: [notes, viewpoints, tours, chat] }
          id: { type: string }
          item:
            anyOf:
              - $ref: 'openapi.yaml#/components/schemas/Note'
              - $ref: 'openapi.yaml#/components/schemas/Viewpoint'
              - $ref: 'openapi.yaml#/components/schemas/Tour'
              - $ref: 'openapi.yaml#/components/schemas/ChatLine'
              - { type: 'null', description: Deleted }

    console:
      summary: A script has logged a line; to editors only
      payload:
        allOf:
          - $ref: 'openapi.yaml#/components/schemas/ConsoleLine'
          - required: [type, object]
            properties:
              type: { const: console }
              object: { type: string }

  schemas:
    Section:
      type: [array, 'null']
      items: { type: number }
      minItems: 4
      maxItems: 4
      description: The presenter's section plane, as its normal and its constant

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

    BodyEntity:
      type: object
      description: >
        Where a moving object is now, rounded; ignore it if you do not hold the object. When the object stops,
        it is sent whole with its exact pose.
      required: [id, kind, position, rotation]
      properties:
        id: { type: string }
        kind: { const: body }
        position: { $ref: 'openapi.yaml#/components/schemas/Vector' }
        rotation: { $ref: 'openapi.yaml#/components/schemas/Rotation' }

    ObjectEntity:
      allOf:
        - $ref: 'openapi.yaml#/components/schemas/Object'
        - required: [kind]
          properties:
            kind: { const: object }
