asyncapi: 3.0.0
info:
  title: Footfall stream
  version: '1'
  license: { name: GPL-3.0-or-later }
  description: >
    One WebSocket for each avatar. With no subprotocol, every message is JSON text with a `type`. With
    `footfall.v1.binary`, states, map patches, crowds and tissue come as binary messages, and inputs and poses may
    go as such (docs/binary-protocol.md); every message here stays valid. Operations are named from the server's side.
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
      or 4429 (world full). Do not reconnect after a code from 4400. A paired phone is closed with 4404 when
      its page is gone, and with 4409 when its key connects again.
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
      device: { $ref: '#/components/messages/device' }
      pose: { $ref: '#/components/messages/pose' }
      pair: { $ref: '#/components/messages/pair' }
      remote: { $ref: '#/components/messages/remote' }
      buzz: { $ref: '#/components/messages/buzz' }
      trainee: { $ref: '#/components/messages/trainee' }
      mark: { $ref: '#/components/messages/mark' }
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
      walk: { $ref: '#/components/messages/walk' }
      force: { $ref: '#/components/messages/force' }
      tools: { $ref: '#/components/messages/tools' }
      pairing: { $ref: '#/components/messages/pairing' }
      paired: { $ref: '#/components/messages/paired' }
      phone: { $ref: '#/components/messages/phone' }
      steer: { $ref: '#/components/messages/steer' }
      person: { $ref: '#/components/messages/person' }
      attempt: { $ref: '#/components/messages/attempt' }
      progress: { $ref: '#/components/messages/progress' }
      signal: { $ref: '#/components/messages/signal' }
      exercise: { $ref: '#/components/messages/exercise' }
      erased: { $ref: '#/components/messages/erased' }
      tissue: { $ref: '#/components/messages/tissue' }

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
      - $ref: '#/channels/stream/messages/device'
      - $ref: '#/channels/stream/messages/pose'
      - $ref: '#/channels/stream/messages/pair'
      - $ref: '#/channels/stream/messages/remote'
      - $ref: '#/channels/stream/messages/buzz'
      - $ref: '#/channels/stream/messages/trainee'
      - $ref: '#/channels/stream/messages/mark'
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
      - $ref: '#/channels/stream/messages/walk'
      - $ref: '#/channels/stream/messages/force'
      - $ref: '#/channels/stream/messages/tools'
      - $ref: '#/channels/stream/messages/pairing'
      - $ref: '#/channels/stream/messages/paired'
      - $ref: '#/channels/stream/messages/phone'
      - $ref: '#/channels/stream/messages/steer'
      - $ref: '#/channels/stream/messages/person'
      - $ref: '#/channels/stream/messages/attempt'
      - $ref: '#/channels/stream/messages/progress'
      - $ref: '#/channels/stream/messages/signal'
      - $ref: '#/channels/stream/messages/exercise'
      - $ref: '#/channels/stream/messages/erased'
      - $ref: '#/channels/stream/messages/tissue'
      - $ref: '#/channels/stream/messages/buzz'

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
          device: { $ref: '#/components/schemas/Device' }
          trainee: { $ref: 'openapi.yaml#/components/schemas/TraineeKey' }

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
          pedestrians: { type: boolean, description: The nearest 256 in JSON states; at first true }
          crowds: { type: boolean, description: All pedestrians in a frame; binary only and at first false }
          tools: { type: boolean, description: At first false }
          exercises: { type: boolean, description: At first false }
          tissue: { type: boolean, description: At first false. Each true starts again with whole messages }

    ping:
      summary: Asks for a pong
      payload:
        type: object
        required: [type]
        properties:
          type: { const: ping }
          time: { description: "Any value, which the pong repeats" }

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
          pose: { $ref: 'openapi.yaml#/components/schemas/BonePose', description: Of a patient }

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

    device:
      summary: Takes a tool in place of any that is held; null puts it down
      payload:
        type: object
        required: [type, device]
        properties:
          type: { const: device }
          device: { oneOf: [$ref: '#/components/schemas/Device', type: 'null'] }

    pose:
      summary: Where the hand is. It needs a device, and is answered at once by `force`
      payload:
        type: object
        required: [type, position]
        properties:
          type: { const: pose }
          seq: { type: integer, minimum: 0, maximum: 4294967295 }
          position: { $ref: 'openapi.yaml#/components/schemas/Vector', description: Of the tip's centre }
          rotation: { $ref: 'openapi.yaml#/components/schemas/Rotation' }
          buttons: { type: integer, minimum: 0, description: Bit 1 grips and bit 2 marks }
          hand: { enum: [0, 1], default: 0, description: Each has a proxy of its own }
          lift: { type: boolean, description: Sets the proxy down afresh at `position` }
          time: { type: number, description: Seconds on the device's clock }

    pair:
      summary: A page invites a phone to be its touch pad; null unpairs
      payload:
        type: object
        required: [type, code]
        properties:
          type: { const: pair }
          code: { oneOf: [$ref: '#/components/schemas/Secret', type: 'null'] }

    remote:
      summary: From a phone, in place of `join`. First `code` and `key`, which also serve as a ping; then `steer`
      payload:
        oneOf: [required: [code, key], required: [steer]]
        required: [type]
        properties:
          type: { const: remote }
          code: { $ref: '#/components/schemas/Secret', description: The page's }
          key: { $ref: '#/components/schemas/Secret', description: The phone's own; it replaces the code }
          steer: { $ref: '#/components/schemas/Steering' }

    buzz:
      summary: From a page, and passed on to its phone
      payload:
        type: object
        required: [type]
        properties:
          type: { const: buzz }
          strength: { $ref: 'openapi.yaml#/components/schemas/Share', default: 1 }

    trainee:
      summary: Says who you are, for exercises
      payload:
        type: object
        required: [type, key]
        properties:
          type: { const: trainee }
          key: { $ref: 'openapi.yaml#/components/schemas/TraineeKey' }

    mark:
      summary: Marks the place of the latest pose in your live attempt
      payload:
        type: object
        required: [type]
        properties:
          type: { const: mark }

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
                - $ref: '#/components/schemas/PedestrianEntity'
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
          pose: { $ref: 'openapi.yaml#/components/schemas/BonePose' }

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
      summary: A note, viewpoint, tour, saved pose or line of chat is new, changed or deleted
      payload:
        type: object
        required: [type, collection, id, item]
        properties:
          type: { const: item }
          collection: { enum: [notes, viewpoints, tours, poses, chat] }
          id: { type: string }
          item:
            anyOf:
              - $ref: 'openapi.yaml#/components/schemas/Note'
              - $ref: 'openapi.yaml#/components/schemas/Viewpoint'
              - $ref: 'openapi.yaml#/components/schemas/Tour'
              - $ref: 'openapi.yaml#/components/schemas/SavedPose'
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

    walk:
      summary: Another clip now drives the figures
      payload:
        type: object
        required: [type, id]
        properties:
          type: { const: walk }
          id: { type: [string, 'null'], description: Null for the built-in walk }

    force:
      summary: One for each pose, in order
      payload:
        type: object
        required: [type, seq, force, proxy]
        properties:
          type: { const: force }
          seq: { type: integer }
          force: { $ref: 'openapi.yaml#/components/schemas/Vector' }
          proxy: { $ref: 'openapi.yaml#/components/schemas/Vector', description: The tip held outside the triangles }
          plane: { $ref: '#/components/schemas/Plane', description: In a corner it gives the whole force }
          planes: { type: array, items: { $ref: '#/components/schemas/Plane' }, description: If more than one }
          aids:
            type: object
            description: For the device's own loop
            required: [viscosity, mass]
            properties:
              viscosity: { type: number }
              mass: { type: number }
              pull:
                type: object
                description: A spring to the line through `point` along `along`, or to the point if that is zero
                required: [point, along, stiffness, most]
                properties:
                  point: { $ref: 'openapi.yaml#/components/schemas/Vector' }
                  along: { $ref: 'openapi.yaml#/components/schemas/Vector' }
                  stiffness: { type: number }
                  most: { type: number, description: Newtons }
          hand: { const: 1, description: Present for the second }
          object: { type: string, description: What the tool presses on }

    tools:
      summary: All the tools that others hold within 60 m, when they change; to those who watch `tools`
      payload:
        type: object
        required: [type, tools]
        properties:
          type: { const: tools }
          tools: { type: array, items: { $ref: '#/components/schemas/Tool' } }

    pairing:
      summary: Answers `pair`
      payload:
        type: object
        required: [type, origin]
        properties:
          type: { const: pairing }
          origin: { type: string, description: The server's public address }

    paired:
      summary: Answers a phone's `code` and `key`
      payload:
        type: object
        required: [type, name]
        properties:
          type: { const: paired }
          name: { type: string, description: Of the page's avatar }

    phone:
      summary: The page's phone has come or gone
      payload:
        type: object
        required: [type, connected]
        properties:
          type: { const: phone }
          connected: { type: boolean }
          key: { $ref: '#/components/schemas/Secret', description: To `pair` with after a lost link }

    steer:
      summary: The finger on the page's phone
      payload:
        $ref: '#/components/schemas/Steering'
        required: [type, u, v, depth, buttons]
        properties:
          type: { const: steer }

    person:
      summary: Answers `trainee`
      payload:
        type: object
        required: [type, person]
        properties:
          type: { const: trainee }
          person: { type: string, description: Your id in results }

    attempt:
      summary: An attempt has changed state; to its person, and to owners who watch `exercises`
      payload:
        type: object
        required: [type, attempt]
        properties:
          type: { const: attempt }
          attempt: { $ref: 'openapi.yaml#/components/schemas/Attempt' }

    progress:
      summary: With each state, to those who watch `exercises`. Their own live attempt, or for an owner all
      payload:
        type: object
        required: [type, attempts]
        properties:
          type: { const: progress }
          attempts: { type: array, items: { $ref: '#/components/schemas/LiveAttempt' } }

    signal:
      summary: What a sweeping trainee's detector gives, as it changes
      payload:
        $ref: '#/components/schemas/Signal'
        required: [type, attempt]
        properties:
          type: { const: signal }
          attempt: { type: string }

    exercise:
      summary: An exercise is new, changed or deleted (null); to those who watch `exercises`
      payload:
        type: object
        required: [type, id, exercise]
        properties:
          type: { const: exercise }
          id: { type: string }
          exercise: { oneOf: [$ref: 'openapi.yaml#/components/schemas/Exercise', type: 'null'] }

    erased:
      summary: Results have been erased; to their person, and to owners who watch `exercises`
      payload:
        type: object
        required: [type, person]
        properties:
          type: { const: erased }
          person: { type: string }
          attempt: { type: string, description: Absent if all of theirs were }

    tissue:
      summary: How a soft object has deformed, while it moves; to those who watch `tissue`
      payload:
        type: object
        required: [type, object, layout, whole, points, changes]
        properties:
          type: { const: tissue }
          object: { type: string }
          layout: { type: integer, description: Of the object's /tissue/layout that decodes it }
          whole: { type: boolean, description: Whether it starts from rest and not from the last one }
          points: { type: integer }
          changes: { $ref: 'openapi.yaml#/components/schemas/Integers', description: Packed as in docs/tissue.md }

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

    PedestrianEntity:
      type: object
      required: [id, kind, crowd, position, yaw]
      properties:
        id: { type: string }
        kind: { const: pedestrian }
        crowd: { type: string }
        position: { $ref: 'openapi.yaml#/components/schemas/Vector' }
        yaw: { type: number }

    Device:
      type: object
      properties:
        kind: { $ref: 'openapi.yaml#/components/schemas/DeviceKind', default: stylus }
        radius: { type: number, minimum: 0, maximum: 0.5, default: 0.005 }
        stiffness: { type: number, minimum: 1, maximum: 10000, default: 500, description: Newtons a metre }
        max_force: { type: number, minimum: 0, maximum: 40, default: 10 }
        aids:
          $ref: 'openapi.yaml#/components/schemas/Aids'
          propertyNames: { enum: [tremor, inertia, viscosity] }
          description: An exercise's take their place during an attempt

    Plane:
      type: object
      description: Its force is stiffness × max(0, offset - normal · position) along the normal
      required: [normal, offset, stiffness]
      properties:
        normal: { $ref: 'openapi.yaml#/components/schemas/Vector' }
        offset: { type: number, description: The tool's radius is included }
        stiffness: { type: number }

    Tool:
      type: object
      required: [who, name, hand, kind, radius, position, rotation, buttons, force]
      properties:
        who: { type: string, description: Its holder's avatar }
        name: { type: string }
        hand: { enum: [0, 1] }
        kind: { $ref: 'openapi.yaml#/components/schemas/DeviceKind' }
        radius: { type: number }
        position: { $ref: 'openapi.yaml#/components/schemas/Vector', description: Of its proxy }
        rotation: { $ref: 'openapi.yaml#/components/schemas/Rotation' }
        buttons: { type: integer }
        force: { $ref: 'openapi.yaml#/components/schemas/Vector' }

    Secret: { type: string, minLength: 22, maxLength: 128, description: Chosen at random }

    Steering:
      type: object
      properties:
        u: { $ref: 'openapi.yaml#/components/schemas/Share', default: 0.5 }
        v: { $ref: 'openapi.yaml#/components/schemas/Share', default: 0.5 }
        depth: { $ref: 'openapi.yaml#/components/schemas/Share', default: 0.5 }
        buttons: { type: integer, minimum: 0, maximum: 255, default: 0 }

    Signal:
      type: object
      required: [volume, pitch]
      properties:
        volume: { $ref: 'openapi.yaml#/components/schemas/Share' }
        pitch: { type: number, description: Hz }
        colour:
          oneOf: [$ref: 'openapi.yaml#/components/schemas/Vector', type: 'null']
          description: Red, green and blue, if the exercise has `colour`; null far from every target
        kind: { $ref: 'openapi.yaml#/components/schemas/Metal', description: With a colour }

    LiveAttempt:
      allOf:
        - $ref: 'openapi.yaml#/components/schemas/AttemptSummary'
        - $ref: 'openapi.yaml#/components/schemas/AttemptScene'
      required: [time]
      properties:
        time: { type: number }
        along: { type: number, description: How far along its path a trace has got }
        marks: { $ref: 'openapi.yaml#/components/schemas/Marks' }
        signal: { $ref: '#/components/schemas/Signal' }
